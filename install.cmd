@echo off
rem Klik ganda berkas ini untuk memasang lolp_xl. Tidak perlu hak administrator.
rem Double-click this file to install lolp_xl. It needs no administrator.
rem
rem It makes a Python of its own in LOCALAPPDATA\lolp_xl, puts lolp_xl there from the files beside this one,
rem and runs `lolp install`. Paths are quoted and there are no ( ) blocks, so that any folder name works.
setlocal EnableExtensions DisableDelayedExpansion
title lolp_xl
pushd "%~dp0"
set "OWN=%LOCALAPPDATA%\lolp_xl\python"
set "PYTHON=%OWN%\Scripts\python.exe"
set "SUITABLE=import sys; sys.exit(not (sys.version_info >= (3, 11) and sys.maxsize > 2**32 and 'windowsapps' not in sys.base_prefix.lower()))"
set "STATUS=1"

rem lolp_xl is always named by its file: on a public index that name may be somebody else's.
set "PACKAGE="
set "OFFLINE="
if exist pyproject.toml set "PACKAGE=."
for %%W in (lolp_xl-*.whl) do set "PACKAGE=%%W"
for %%W in (wheels\lolp_xl-*.whl) do set "PACKAGE=%%W"
if exist wheels\*.whl set "OFFLINE=--no-index --find-links wheels"
if not defined PACKAGE goto no_package

tasklist /FI "IMAGENAME eq EXCEL.EXE" 2>nul | find /I "EXCEL.EXE" >nul
if not errorlevel 1 goto excel_open

echo Memasang lolp_xl; tunggu beberapa menit...
echo Installing lolp_xl; this takes a few minutes...
echo.
if not exist "%PYTHON%" goto find_python
"%PYTHON%" -I -m pip --version >nul 2>&1
if "%ERRORLEVEL%"=="0" goto add_package

:find_python
set "BASE=py"
py -I -c "%SUITABLE%" >nul 2>&1
if "%ERRORLEVEL%"=="0" goto make_python
set "BASE=python"
python -I -c "%SUITABLE%" >nul 2>&1
if "%ERRORLEVEL%"=="0" goto make_python
set "BASE="
for /D %%D in ("%LOCALAPPDATA%\Programs\Python\Python3*") do "%%~D\python.exe" -I -c "%SUITABLE%" >nul 2>&1 && set "BASE=%%~D\python.exe"
if not defined BASE goto no_python

:make_python
"%BASE%" -I -m venv --clear "%OWN%"
if not "%ERRORLEVEL%"=="0" goto failed

:add_package
"%PYTHON%" -I -m pip install --quiet --disable-pip-version-check --force-reinstall --only-binary :all: %OFFLINE% "%PACKAGE%"
if not "%ERRORLEVEL%"=="0" goto no_libraries

"%PYTHON%" -I -m lolp_xl install %*
if not "%ERRORLEVEL%"=="0" goto failed
echo.
"%PYTHON%" -I -m lolp_xl doctor
if not "%ERRORLEVEL%"=="0" goto failed
set "STATUS=0"
echo.
echo Selesai. / Done.
goto end

:no_package
echo Berkas lolp_xl tidak ada di samping install.cmd. Klik kanan berkas ZIP, pilih Extract All,
echo lalu klik ganda install.cmd di folder hasilnya.
echo.
echo The lolp_xl files are not beside install.cmd. Right-click the ZIP file, choose Extract All,
echo and double-click install.cmd in the new folder.
goto end

:excel_open
echo Tutup semua jendela Excel, lalu klik ganda install.cmd lagi.
echo Close every Excel window, then double-click install.cmd again.
goto end

:no_python
echo Python 3.11 atau lebih baru, 64-bit, belum terpasang. Python dari Microsoft Store tidak bisa dipakai.
echo Unduh "Windows installer (64-bit)" dari https://www.python.org/downloads/windows/ dan jalankan.
echo Hapus centang "Use admin privileges", tekan Install Now, lalu klik ganda install.cmd lagi.
echo.
echo Python 3.11 or later, 64-bit, is not installed. The Microsoft Store's Python will not do.
echo Get the "Windows installer (64-bit)" from https://www.python.org/downloads/windows/ and run it.
echo Untick "Use admin privileges", press Install Now, then double-click install.cmd again.
goto end

:no_libraries
echo.
echo Pustaka tidak dapat dipasang. Tanpa internet, diperlukan folder wheels yang cocok dengan versi
echo Python di PC ini: lihat "Tanpa internet" di panduan pemasangan.
echo.
echo The libraries could not be installed. Without internet you need a wheels folder that fits this
echo PC's Python version: see "Without internet" in the install guide.
goto end

:failed
echo.
echo Belum selesai: baca pesan di atas. / Not finished: read the message above.

:end
popd
echo.
pause
exit /b %STATUS%
