@echo off
rem Runs SIMSA. JAVA_HOME picks the JDK; options in JAVA_OPTS override the ones chosen here.
setlocal DisableDelayedExpansion
set "LAUNCHER=%~dp0..\lib\simsa-launcher.jar"

set "JAVA_COMMAND="
if defined JAVA_HOME set "JAVA_COMMAND=%JAVA_HOME:"=%\bin\java.exe"
if not defined JAVA_HOME for %%j in (java.exe) do set "JAVA_COMMAND=%%~$PATH:j"
if exist "%JAVA_COMMAND%" goto found
echo simsa: java.exe was not found. Install a JDK, 17 or later, or set JAVA_HOME to one.>&2
exit /b 127

:found
set "COMMAND=%~1"
if "%COMMAND%"=="--home" set "COMMAND=%~3"

rem Code that runs only at the start is not worth compiling; the message path passes the higher mark at once.
rem A console command is over before the optimising compiler could pay for itself.
set "COMPILER=-XX:CompileThresholdScaling=4"
if "%COMMAND%"=="admin" set "COMPILER=-XX:TieredStopAtLevel=1"

rem A debugger's or JMX port is for the JVM that runs modules. With --debug, that is a second one.
set "RUNS_MODULES=yes"
if not defined COMMAND goto options
if not "%COMMAND:~0,1%"=="-" if not "%COMMAND%"=="run" if not "%COMMAND%"=="test" set "RUNS_MODULES="
:next_word
if not defined RUNS_MODULES goto options
if "%~1"=="" goto options
for %%w in (--debug --help -h --version) do if "%~1"=="%%w" set "RUNS_MODULES="
shift
goto next_word

:options
rem While options are compared, a backquote stands in for each quotation mark.
set OPTIONS=-XX:-UsePerfData %JAVA_OPTS%
if defined RUNS_MODULES goto memory
set "REST=%OPTIONS:"=`%"
set "OPTIONS= "
:next_option
if not defined REST goto filtered
for /f "tokens=1*" %%a in ("%REST%") do (
  set "OPTION=%%a"
  set "REST=%%b"
)
if "%OPTION:~0,14%"=="-agentlib:jdwp" goto next_option
if "%OPTION:~0,9%"=="-Xrunjdwp" goto next_option
if "%OPTION:~0,21%"=="-Dcom.sun.management." goto next_option
set "OPTIONS=%OPTIONS% %OPTION%"
goto next_option
:filtered
set OPTIONS=%OPTIONS:`="%

:memory
rem The JVM refuses a second collector, and a first heap size above the largest.
set GIVEN=%OPTIONS% %JAVA_TOOL_OPTIONS% %JDK_JAVA_OPTIONS%
set "GIVEN=%GIVEN:"=`%"
set "COLLECTOR=-XX:+UseSerialGC"
if not "%GIVEN:+UseG1GC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseZGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseParallelGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseShenandoahGC=%"=="%GIVEN%" set "COLLECTOR="
if not "%GIVEN:+UseEpsilonGC=%"=="%GIVEN%" set "COLLECTOR="
set "HEAP=-Xms128m -XX:NewSize=32m"
if not "%GIVEN:-Xms=%"=="%GIVEN%" set "HEAP="
if not "%GIVEN:-Xmx=%"=="%GIVEN%" set "HEAP="
if not "%GIVEN:RAMPercentage=%"=="%GIVEN%" set "HEAP="
rem A check whose module fills the heap is to fail before the machine has run out.
if "%COMMAND%"=="test" if defined HEAP set "HEAP=-Xms384m -XX:NewSize=192m -Xmx1g"

"%JAVA_COMMAND%" %COLLECTOR% %HEAP% %COMPILER% -Dfile.encoding=UTF-8 -Dsun.misc.unsafe.memory.access=allow %OPTIONS% -jar "%LAUNCHER%" %*
exit /b %ERRORLEVEL%
