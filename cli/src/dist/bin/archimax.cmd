@echo off
rem Starts the command on the module path. JAVA_HOME chooses the JVM, and ARCHIMAX_OPTS adds options for it.
setlocal
set "JAVA=java"
rem JAVA_HOME is often set with quotes, which must not end up inside the path.
if defined JAVA_HOME set "JAVA_HOME=%JAVA_HOME:"=%"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"

rem Java reads the plain lines of jvm.options itself, and takes the marked ones for comments.
set "COLLECTOR=#gc"
set | findstr /r /c:"^ARCHIMAX_OPTS=.*Use.*GC" /c:"^[A-Z_]*JAVA[A-Z_]*_OPTIONS=.*Use.*GC" >nul && set "COLLECTOR=chosen"
set "OPTIONS="
for /f "usebackq tokens=1,2" %%a in ("%~dp0jvm.options") do (
  if "%%a"=="%COLLECTOR%" call set "OPTIONS=%%OPTIONS%% %%b"
  if "%%a %~1"=="#fit fit" call set "OPTIONS=%%OPTIONS%% %%b"
)

"%JAVA%" "@%~dp0jvm.options" %OPTIONS% --add-modules=ALL-DEFAULT %ARCHIMAX_OPTS% --module-path "%~dp0..\lib" --module org.archimax.cli/org.archimax.cli.Main %*
exit /b %ERRORLEVEL%
