' The ribbon's buttons. They ask the questions; Python, in hosts/excel/buttons.py, does the work.
' Whatever the user types or picks goes over as a value, never inside code or a command line.
Option Explicit
Option Private Module

Private Const BOX_TITLE As String = "LOLP"
Private Const MACROS_OFF As Long = 3 ' msoAutomationSecurityForceDisable
Private Const FOLDER_PICKER As Long = 4 ' msoFileDialogFolderPicker
Private Const ROOM_IN_BOX As Long = 1000 ' a message box drops what is past 1,024 characters
Private Const MOST_STEPS As Long = 100 ' formulas may refer to each other in a circle

Public Sub LolpNewStudy(ByVal control As IRibbonControl)
    Dim target As String, mayReplace As Boolean
    AskTarget ${ribbon.new_study_file}, ".xlsm", ${ribbon.new_study}, target, mayReplace
    If target <> "" Then WriteAndOpen target, "new_study", Array($language, target, mayReplace)
End Sub

Public Sub LolpSend(ByVal control As IRibbonControl)
    If FormatOf(Application.ActiveWorkbook) = 0 Then
        MsgBox ${ribbon.open_study}, vbInformation, BOX_TITLE
    Else
        Rewrite Application.ActiveWorkbook, "", ${ribbon.send_file}, ".xlsx", ${ribbon.send}
    End If
End Sub

' From the open workbook if it is a plain one or an older template, and else from a file.
Public Sub LolpTakeBack(ByVal control As IRibbonControl)
    Dim book As Object, version As Double, chosen As Variant
    Set book = Application.ActiveWorkbook
    version = FormatOf(book)
    chosen = ""
    If version = 0 Or (version >= $format_version And IsTemplate(book)) Then
        chosen = Application.GetOpenFilename("Excel (*.xlsx;*.xlsm;*.ods),*.xlsx;*.xlsm;*.ods", 1, ${ribbon.ask_returned})
        If VarType(chosen) = vbBoolean Then Exit Sub
        Set book = OpenBookOf(chosen)
    End If
    Rewrite book, chosen, ${ribbon.take_back_file}, ".xlsm", ${ribbon.take_back}
End Sub

Public Sub LolpAuditWorkbook(ByVal control As IRibbonControl)
    If HasOpenBook(${ribbon.open_manual}) Then
        WriteFromOpenBook "audit_workbook", ${ribbon.audit_file}, CopySuffix(Application.ActiveWorkbook), ${ribbon.audit_workbook}
    End If
End Sub

Public Sub LolpMendWorkbook(ByVal control As IRibbonControl)
    If HasOpenBook(${ribbon.open_manual}) Then
        WriteFromOpenBook "mend_workbook", ${ribbon.mend_file}, CopySuffix(Application.ActiveWorkbook), ${ribbon.mend}
    End If
End Sub

Public Sub LolpAuditFolder(ByVal control As IRibbonControl)
    Dim picker As Object, folder As String, target As String, mayReplace As Boolean
    Set picker = Application.FileDialog(FOLDER_PICKER)
    picker.Title = ${ribbon.ask_folder}
    If picker.Show = 0 Then Exit Sub
    folder = picker.SelectedItems.Item(1)
    AskTarget ${ribbon.audit_folder_file}, ".xlsx", ${ribbon.audit_folder}, target, mayReplace
    If target <> "" Then WriteAndOpen target, "audit_folder", Array($language, target, mayReplace, folder)
End Sub

Public Sub LolpAuditSelection(ByVal control As IRibbonControl)
    Dim manual As Object, book As Object, unitCells As Object, loadCells As Object
    Dim optionText As Variant, request As Variant, target As String, mayReplace As Boolean
    If TypeName(Application.Selection) <> "Range" Then
        MsgBox ${ribbon.select_table}, vbInformation, BOX_TITLE
        Exit Sub
    End If
    Set manual = Application.Selection
    Set book = manual.Worksheet.Parent
    AskCells ${ribbon.ask_units}, unitCells
    If unitCells Is Nothing Then Exit Sub
    Select Case MsgBox(${ribbon.has_load}, vbYesNoCancel + vbQuestion, BOX_TITLE)
        Case vbCancel
            Exit Sub
        Case vbYes
            AskCells ${ribbon.ask_load}, loadCells
            If loadCells Is Nothing Then Exit Sub
    End Select
    optionText = Application.InputBox(Prompt:=${ribbon.ask_options}, Title:=BOX_TITLE, Type:=2)
    If VarType(optionText) = vbBoolean Then Exit Sub
    AskTarget Stem(book.Name) & ${ribbon.audit_file}, CopySuffix(book), ${ribbon.audit}, target, mayReplace
    If target = "" Then Exit Sub
    request = Array($language, target, mayReplace, manual, optionText, unitCells, Empty)
    If Not loadCells Is Nothing Then Set request(6) = loadCells
    WriteAndOpen target, "audit_selection", request
End Sub

Public Sub LolpExplainError(ByVal control As IRibbonControl)
    If TypeName(Application.Selection) = "Range" Then
        MsgBox Explanation(Application.ActiveCell), vbInformation, BOX_TITLE
    Else
        MsgBox ${ribbon.no_error}, vbInformation, BOX_TITLE
    End If
End Sub

' First the way that every formula goes, with cells of the add-in's own sheet; then doctor, which needs none of that way.
Public Sub LolpCheckInstallation(ByVal control As IRibbonControl)
    Dim answer As Variant, outcome As String
    AllowRetry
    TakeFailure
    With ThisWorkbook.Worksheets(1)
        .Range("A1").Value = 1
        .Range("B1").Value = 3
        answer = LolpCall("FORATE", Nothing, .Range("A1"), .Range("B1"))
    End With
    ThisWorkbook.Saved = True
    If IsError(answer) Then
        outcome = WithoutPrefix(TakeFailure())
    ElseIf answer = 0.25 Then
        outcome = ${ribbon.works}
    Else
        outcome = "FORATE(1, 3) = " & answer & "?"
    End If
    If MsgBox(outcome & vbLf & vbLf & ${ribbon.ask_doctor}, vbYesNo + vbQuestion, BOX_TITLE) <> vbYes Then Exit Sub
    On Error GoTo failed
    Shell """" & GetConfig("INTERPRETER_WIN") & """ -P -m lolp_xl.hosts.excel.window " & $language, vbNormalFocus
    Exit Sub
failed:
    MsgBox ${ribbon.no_doctor} & vbLf & vbLf & Err.Description, vbExclamation, BOX_TITLE
End Sub

Public Sub LolpShowHelp(ByVal control As IRibbonControl)
    Dim page As Variant
    page = ParentFolder(GetConfigFilePath()) & "\help.html"
    If FileExists(page) Then
        CreateObject("Shell.Application").ShellExecute page
    Else
        MsgBox ${ribbon.no_help}, vbExclamation, BOX_TITLE
    End If
End Sub

' Follows an error value back to the formula that made it.
Private Function Explanation(ByVal cell As Object) As String
    Dim failure As String, source As Object, taken As Long
    For taken = 1 To MOST_STEPS
        failure = FailureOf(cell)
        If failure <> "" Then
            Explanation = cell.Address(False, False) & vbLf & vbLf & WithoutPrefix(failure)
            Exit Function
        End If
        If Not IsError(cell.Value) Then
            Explanation = ${ribbon.no_error}
            Exit Function
        End If
        Set source = FailedSource(cell)
        If source Is Nothing Then Exit For
        Set cell = source
    Next taken
    Explanation = cell.Address(False, False) & vbLf & vbLf & ${ribbon.other_error}
End Function

' The cell is calculated again, so that the reason is never an old one.
Private Function FailureOf(ByVal cell As Object) As String
    If IsError(cell.Value) Then
        TakeFailure
        On Error Resume Next
        If cell.HasArray Then cell.CurrentArray.Calculate Else cell.Calculate
        On Error GoTo 0
        FailureOf = TakeFailure()
    End If
    If IsRefusal(cell.Value) Then FailureOf = cell.Value
End Function

' Excel names only the precedents on the same sheet, and raises an error if there is none.
Private Function FailedSource(ByVal cell As Object) As Object
    Dim source As Object
    On Error GoTo noSource
    For Each source In Application.Intersect(cell.DirectPrecedents, cell.Worksheet.UsedRange).Cells
        If IsError(source.Value) Then
            Set FailedSource = source
            Exit Function
        End If
    Next source
noSource:
End Function

Private Function WithoutPrefix(ByVal message As String) As String
    WithoutPrefix = Mid$$(message, Len($error_prefix) + 1)
End Function

Private Function HasOpenBook(ByVal otherwise As String) As Boolean
    HasOpenBook = Not Application.ActiveWorkbook Is Nothing
    If Not HasOpenBook Then MsgBox otherwise, vbInformation, BOX_TITLE
End Function

' 0 for a workbook that is none of ours, and for Nothing.
Private Function FormatOf(ByVal book As Object) As Double
    On Error Resume Next
    FormatOf = book.Names("lolp_format").RefersToRange.Cells(1, 1).Value
End Function

Private Function IsTemplate(ByVal book As Object) As Boolean
    On Error Resume Next
    IsTemplate = book.Names("Verdict_saved").Name <> ""
End Function

Private Function OpenBookOf(ByVal file As String) As Object
    Dim book As Object
    Set OpenBookOf = Nothing
    For Each book In Application.Workbooks
        If LCase$$(book.FullName) = LCase$$(file) Then Set OpenBookOf = book
    Next book
End Function

' From the book with its unsaved edits, or if that is Nothing from the file.
Private Sub Rewrite(ByVal book As Object, ByVal file As String, ByVal ending As String, ByVal suffix As String, _
        ByVal purpose As String)
    Dim target As String, mayReplace As Boolean, request As Variant
    If Not book Is Nothing Then file = book.Name
    AskTarget Stem(file) & ending, suffix, purpose, target, mayReplace
    If target = "" Then Exit Sub
    request = Array($language, target, mayReplace, file, False)
    If Not book Is Nothing Then Set request(3) = book
    WriteAndOpen target, "rewrite_study", request
End Sub

Private Sub WriteFromOpenBook(ByVal action As String, ByVal ending As String, ByVal suffix As String, ByVal purpose As String)
    Dim book As Object, target As String, mayReplace As Boolean
    Set book = Application.ActiveWorkbook
    AskTarget Stem(book.Name) & ending, suffix, purpose, target, mayReplace
    If target <> "" Then WriteAndOpen target, action, Array($language, target, mayReplace, book)
End Sub

' Leaves the target empty if the user backs out.
Private Sub AskTarget(ByVal suggestion As String, ByVal suffix As String, ByVal purpose As String, _
        ByRef target As String, ByRef mayReplace As Boolean)
    Dim chosen As Variant
    chosen = Application.GetSaveAsFilename(suggestion & suffix, "Excel (*" & suffix & "),*" & suffix, 1, purpose)
    If VarType(chosen) = vbBoolean Then Exit Sub
    If LCase$$(Right$$(chosen, Len(suffix))) <> suffix Then chosen = chosen & suffix
    If Not OpenBookOf(chosen) Is Nothing Then
        MsgBox chosen & vbLf & vbLf & ${ribbon.is_open}, vbExclamation, BOX_TITLE
        Exit Sub
    End If
    mayReplace = FileExists(chosen)
    If mayReplace Then
        If MsgBox(chosen & vbLf & vbLf & ${ribbon.ask_replace}, vbYesNo + vbDefaultButton2 + vbExclamation, BOX_TITLE) <> vbYes Then Exit Sub
    End If
    target = chosen
End Sub

' On Cancel, InputBox gives False, which Set refuses: the range stays Nothing.
Private Sub AskCells(ByVal question As String, ByRef picked As Object)
    On Error Resume Next
    Set picked = Application.InputBox(Prompt:=question, Title:=BOX_TITLE, Type:=8)
End Sub

Private Sub WriteAndOpen(ByVal target As String, ByVal action As String, ByVal arguments As Variant)
    Dim answer As Variant
    On Error GoTo failed
    AllowRetry
    Application.Cursor = xlWait
    answer = PythonServer().CallUDF("lolp_xl.hosts.excel.buttons", action, arguments)
    Application.Cursor = xlDefault
    If IsRefusal(answer) Then
        Tell WithoutPrefix(answer), vbExclamation
        Exit Sub
    ElseIf InStr(answer, $question_prefix) = 1 Then
        If Tell(Mid$$(answer, Len($question_prefix) + 1), vbYesNo + vbDefaultButton2 + vbExclamation) = vbYes Then
            arguments(UBound(arguments)) = True ' the last argument is the user's yes
            WriteAndOpen target, action, arguments
        End If
        Exit Sub
    End If
    On Error GoTo unopened
    If action = "new_study" Or (action = "rewrite_study" And LCase$$(Right$$(target, 5)) = ".xlsm") Then
        Application.Workbooks.Open target, 0 ' a sheet that came back may have links
    Else
        OpenWithoutMacros target
    End If
    If answer <> "" Then Tell answer, vbInformation
    Exit Sub
failed:
    Application.Cursor = xlDefault
    MsgBox ${excel.no_python} & vbLf & vbLf & Reason(Err.Description), vbExclamation, BOX_TITLE
    Exit Sub
unopened:
    Tell ${ribbon.unopened} & vbLf & target & vbLf & vbLf & Err.Description & vbLf & vbLf & answer, vbExclamation
End Sub

' A long text takes several boxes, of which the last has the buttons of the style.
Private Function Tell(ByVal words As String, ByVal style As Long) As Long
    Dim cut As Long
    Do While Len(words) > ROOM_IN_BOX
        cut = InStrRev(words, vbLf, ROOM_IN_BOX)
        If cut < ROOM_IN_BOX / 2 Then cut = InStrRev(words, " ", ROOM_IN_BOX)
        If cut = 0 Then cut = ROOM_IN_BOX
        MsgBox Left$$(words, cut) & "...", vbInformation, BOX_TITLE
        words = Mid$$(words, cut + 1)
    Loop
    Tell = MsgBox(words, style, BOX_TITLE)
End Function

' Excel runs the macros of a file that code opens, without asking. Only a template that we wrote holds none but ours.
Private Sub OpenWithoutMacros(ByVal target As String)
    Dim usual As Long, failure As String
    usual = Application.AutomationSecurity
    Application.AutomationSecurity = MACROS_OFF
    On Error Resume Next
    Application.Workbooks.Open target, 0 ' nor are its links followed
    If Err.Number <> 0 Then failure = Err.Description & " "
    On Error GoTo 0
    Application.AutomationSecurity = usual
    If failure <> "" Then Err.Raise 1000, , failure
End Sub

Private Function Stem(ByVal fileName As String) As String
    Stem = fileName
    If InStrRev(fileName, ".") > 1 Then Stem = Left$$(fileName, InStrRev(fileName, ".") - 1)
End Function

Private Function CopySuffix(ByVal book As Object) As String
    CopySuffix = IIf(LCase$$(Right$$(book.Name, 5)) = ".xlsm", ".xlsm", ".xlsx")
End Function
