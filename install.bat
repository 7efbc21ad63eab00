@echo off
rem Double-click this on Windows to install storage_xl.
setlocal
set "task=%~1"
if not defined task set "task=install"
pushd "%~dp0"
if not exist tools\pythons.py (
    echo Extract the whole zip file first: right-click it, and choose Extract All. Then open this file from there.
    goto failed
)
rem Any Python can start the installer, which then looks for one that the libraries are built for.
rem The exit codes are tested with "if", since the cmd.exe of Wine 8 ignores the condition of a chained command.
set "python="
for %%P in (py python python3) do call :try %%P
for /d %%D in ("%LOCALAPPDATA%\Programs\Python\Python3*") do call :try "%%~D\python.exe"
for /d %%D in ("%ProgramFiles%\Python3*") do call :try "%%~D\python.exe"
for %%D in (anaconda3 miniconda3 miniforge3) do call :try "%USERPROFILE%\%%D\python.exe"
if not defined python (
    echo storage_xl needs Python, and none was found. That of the Microsoft Store will not do.
    echo Install Python 3.13 from https://www.python.org/downloads/ and open this file again.
    goto failed
)
call %python% tasks.py %task%
if not "%errorlevel%"=="0" goto failed
popd
pause
exit /b 0

:failed
popd
pause
exit /b 1

:try
if defined python exit /b
call %1 tools\pythons.py <nul >nul 2>&1
if "%errorlevel%"=="0" set python=%1
exit /b
