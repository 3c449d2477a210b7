' Carries a call from a cell, or from a template's forwarding function, to Python.
Option Explicit
Option Private Module

Private startFailure As String
Private retryAfter As Date

Public Function Evaluated(ByVal functionName As String, $slot_parameters) As Variant
    Evaluated = LolpCall(functionName, CallingCells(), $slots)
End Function

' Saved templates call this by name: keep its name and the order of its arguments.
Public Function LolpCall(ByVal functionName As String, ByVal origin As Object, $slot_parameters) As Variant
    Dim answer As Variant, uses1904 As Boolean
    On Error GoTo failed
    If Not origin Is Nothing Then uses1904 = origin.Worksheet.Parent.Date1904
    answer = PythonServer().CallUDF("lolp_xl.hosts.excel.calls", "evaluate", Array(functionName, uses1904, $slots))
    If IsRefusal(answer) Then answer = InFirstCell(answer, origin)
    LolpCall = answer
    Exit Function
failed:
    LolpCall = InFirstCell($error_prefix & ${excel.no_python} & " " & Reason(Err.Description), origin)
End Function

Public Function IsRefusal(ByVal answer As Variant) As Boolean
    If VarType(answer) = vbString Then IsRefusal = (InStr(answer, $error_prefix) = 1)
End Function

' A Python traceback says why in its last line; any other failure in its first.
Public Function Reason(ByVal description As String) As String
    Dim part As Variant
    For Each part In Split(Replace(description, vbCr, ""), vbLf)
        If Trim$$(part) <> "" Then
            Reason = Trim$$(part)
            If InStr(description, "Traceback") = 0 Then Exit Function
        End If
    Next part
End Function

' xlwings may wait two minutes for a server that will not start. That must not be repeated for every formula.
Public Function PythonServer() As Object
    If Now < retryAfter Then Err.Raise 1000, , startFailure
    On Error GoTo failed
    Set PythonServer = XLPy()
    Exit Function
failed:
    startFailure = Err.Description
    retryAfter = Now + TimeSerial(0, 0, 30)
    Err.Raise 1000, , startFailure
End Function

Public Sub AllowRetry()
    retryAfter = 0
End Sub
$in_first_cell
