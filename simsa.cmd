@echo off
rem Builds the distribution if it is missing or older than the source, then runs it with the same arguments.
setlocal DisableDelayedExpansion
set "DISTRIBUTION=%~dp0launcher\target\simsa"

set "JAVA_COMMAND=java"
if defined JAVA_HOME set "JAVA_COMMAND=%JAVA_HOME:"=%\bin\java.exe"
if not exist "%DISTRIBUTION%\modules" goto build
rem A batch file cannot compare the ages of files.
"%JAVA_COMMAND%" -XX:TieredStopAtLevel=1 -cp "%DISTRIBUTION%\lib\simsa-launcher.jar" org.simsa.launcher.BuildAge >nul 2>&1
if %ERRORLEVEL% equ 0 goto run

:build
set "MAVEN="
for %%m in (mvn.exe mvn.cmd) do if not "%%~$PATH:m"=="" set "MAVEN=%%~$PATH:m"
if defined MAVEN goto maven
echo simsa: building needs Maven (mvn) and a JDK, 17 or later.>&2
exit /b 127

:maven
echo Building SIMSA. The first build downloads its libraries and takes a few minutes.>&2
pushd "%~dp0"
call "%MAVEN%" -B -q -Dstyle.color=never -Dmaven.test.skip=true -pl launcher -am package <nul >&2
set "STATUS=%ERRORLEVEL%"
popd
if %STATUS% equ 0 goto run
echo simsa: the build failed. Windows cannot replace the files of a server that runs, so stop any first.>&2
exit /b 1

:run
rem Without "call", which would expand the arguments a second time. The other script's exit code ends this one.
"%DISTRIBUTION%\bin\simsa.cmd" %*
