@echo off
rem Starts sievewatch from the unpacked package. JAVA_HOME and JAVA_OPTS are honoured.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME:"=%\bin\java"
if exist "%~dp0..\runtime\" set "JAVA=%~dp0..\runtime\bin\java"
if not exist "%~dp0..\lib\" (
  echo sievewatch: this launcher needs the package. Run "mvn package", and unpack the zip in dist\target. 1>&2
  exit /b 2
)

rem The JVM refuses two collectors, and sizes that contradict each other: ours give way.
set "GIVEN=_ %JAVA_OPTS% %JDK_JAVA_OPTIONS% %JAVA_TOOL_OPTIONS%"
set "GIVEN=%GIVEN:"=%"
set "COLLECTOR=-XX:+UseSerialGC"
if not "%GIVEN:GC =%"=="%GIVEN%" set "COLLECTOR="
if "%GIVEN:~-2%"=="GC" set "COLLECTOR="
set "HEAP=-Xms64m -Xmn24m"
if not "%GIVEN:-Xm=%"=="%GIVEN%" set "HEAP="

"%JAVA%" -Xlog:disable -XX:TieredStopAtLevel=1 -XX:-UsePerfData --enable-native-access=ALL-UNNAMED %COLLECTOR% %HEAP% "-Dsievewatch.launcher=%~f0" %JAVA_OPTS% -cp "%~dp0..\lib\*" org.sievewatch.agent.cli.Main %*
exit /b %ERRORLEVEL%
