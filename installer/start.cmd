@echo off
rem Runs quickstart.py with the arguments given, on Windows, even if there is no Python.
rem install.praat reads messages.txt and status.txt afterwards.
setlocal
set "installation=%USERPROFILE%\.local\share\praat-prosody"
if not exist "%installation%" mkdir "%installation%"

call :find_python
if defined python goto run
call :say "No Python was found. Downloading Python 3.13 through uv, for praat-prosody alone ..."
call "%~dp0get_uv.cmd" "%installation%\uv"
call :download_python
if defined python goto run
rem Behind a proxy, uv may need the system's certificates.
set UV_SYSTEM_CERTS=1
set UV_NATIVE_TLS=1
call :download_python
if defined python goto run

call :say "NOT INSTALLED. Python could not be downloaded. Check the internet connection, or get Python yourself:"
call :say "Open https://www.python.org/downloads/release/python-3137/, and download"
call :say "'Windows installer (64-bit)', also on an ARM computer. Run that file, and then install again."
set status=1
goto finish

:run
"%python%" -I "%~dp0..\quickstart.py" %*
set status=%errorlevel%

:finish
>"%installation%\status.txt" echo status=%status%
exit /b %status%

:download_python
if exist "%installation%\uv\uv.exe" "%installation%\uv\uv.exe" python install --no-config --no-cache --reinstall --install-dir "%installation%\python" --no-bin --no-registry cpython-3.13-windows-x86_64-none
call :find_python
exit /b

rem Any Python from 3.8 on can run the installer, which then looks for a suitable one.
:find_python
set "python="
for /d %%f in ("%installation%\python\cpython-*") do call :try "%%~f\python.exe"
for /d %%f in ("%USERPROFILE%\AppData\Local\Programs\Python\Python3*") do call :try "%%~f\python.exe"
call :try py
call :try python
exit /b

:try
if defined python exit /b
"%~1" -I -c "import sys; sys.exit(78 if sys.hexversion in range(0x3080000, 0x4000000) else 1)" >nul 2>nul
if "%errorlevel%"=="78" set "python=%~1"
exit /b

:say
echo %~1
>>"%installation%\messages.txt" echo %~1
exit /b
