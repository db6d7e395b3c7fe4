@echo off
rem Starts the command on the module path. JAVA_HOME chooses the JVM, and ARCHIMAX_OPTS adds options for it.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
set "APART=-XX:CompileCommand=dontinline,org.archimax.numerics"
"%JAVA%" -XX:MaxRAMPercentage=70 -XX:CompileCommand=quiet "%APART%.Columns::*" "%APART%.Scratch::*" "%APART%.Ziggurat::fill" "%APART%.*::*([D" --add-modules=ALL-DEFAULT %ARCHIMAX_OPTS% --module-path "%~dp0..\lib" --module org.archimax.cli/org.archimax.cli.Main %*
exit /b %ERRORLEVEL%
