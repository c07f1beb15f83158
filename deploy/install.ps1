# Installs or upgrades a station from an unpacked bundle, with no network (docs/deployment.md). Data is never touched.
# As an administrator:  powershell -ExecutionPolicy Bypass -File install.ps1 [-Kiosk]
#Requires -RunAsAdministrator
param(
    [switch]$Kiosk,
    [string]$Data = (Join-Path $env:ProgramData 'ecg-station'),
    [int]$Port = 8080
)
$ErrorActionPreference = 'Stop'

$Task = 'ECG test station'
$Programs = Join-Path $env:ProgramFiles 'ecg-station'
$Release = Join-Path $Programs (Get-Date -Format 'yyyyMMdd-HHmmss')
$Python = Join-Path $Release 'Scripts\python.exe'
$Data = $Data.TrimEnd('\')
# By number, since these accounts have other names on a Chinese Windows.
$LocalService = 'S-1-5-19'
$Administrators = 'S-1-5-32-544'
$LocalSystem = 'S-1-5-18'

function Assert-Success([string]$Otherwise) {
    if ($LASTEXITCODE -ne 0) { throw $Otherwise }
}

# Each install gets an environment of its own, so one that fails leaves the running one whole.
function Install-Program {
    $wheels = Join-Path $PSScriptRoot 'wheels'
    if (-not (Test-Path $wheels)) { throw 'Run this from a bundle. deploy/bundle.py makes one.' }
    $version = (Get-Content (Join-Path $PSScriptRoot 'python-version')).Trim()
    $needed = "This bundle needs 64-bit Python $version, installed for all users, with the py launcher."
    if (-not (Get-Command py -ErrorAction SilentlyContinue)) { throw $needed }
    $base = & py "-$version" -c 'import sys; print(sys.base_prefix)'
    Assert-Success $needed
    if ($base.StartsWith((Split-Path $env:USERPROFILE))) { throw $needed }
    & py "-$version" -m venv $Release
    Assert-Success $needed
    $requirements = Join-Path $PSScriptRoot 'requirements.txt'
    & $Python -m pip --isolated install --quiet --no-index --find-links $wheels --require-hashes -r $requirements
    Assert-Success 'The wheels could not be installed. Copy the bundle again.'
    Set-Content (Join-Path $Programs 'station.cmd') "@`"$Python`" -m station %*" -Encoding Oem
}

function Stop-Station {
    if (Get-ScheduledTask -TaskName $Task -ErrorAction SilentlyContinue) { Stop-ScheduledTask -TaskName $Task }
    # The task's process is only a launcher, and the station is its child.
    $ours = "*$Programs\*-m station serve*"
    Get-CimInstance Win32_Process | Where-Object { $_.CommandLine -like $ours } | ForEach-Object {
        Stop-Process -Id $_.ProcessId -Force -ErrorAction SilentlyContinue
    }
}

# The operator's own account can neither read the record nor change it.
function Protect-Data {
    New-Item -ItemType Directory -Force -Path $Data | Out-Null
    $grants = @($LocalService, $Administrators, $LocalSystem) | ForEach-Object { '*' + $_ + ':(OI)(CI)F' }
    & icacls $Data '/inheritance:r' '/grant:r' $grants | Out-Null
    Assert-Success "The permissions of $Data could not be set."
}

function Register-Station {
    $action = New-ScheduledTaskAction -Execute $Python -Argument "-X utf8 -m station serve --data `"$Data`" --port $Port"
    # The repeated trigger restarts a station that has stopped, and is ignored while one runs.
    $atBoot = New-ScheduledTaskTrigger -AtStartup
    $everyMinute = New-ScheduledTaskTrigger -Once -At (Get-Date) -RepetitionInterval (New-TimeSpan -Minutes 1)
    $options = @{
        MultipleInstances = 'IgnoreNew'
        ExecutionTimeLimit = [TimeSpan]::Zero
        Priority = 4
        AllowStartIfOnBatteries = $true
        DontStopIfGoingOnBatteries = $true
    }
    $settings = New-ScheduledTaskSettingsSet @options
    $principal = New-ScheduledTaskPrincipal -UserId $LocalService -LogonType ServiceAccount
    $definition = New-ScheduledTask -Action $action -Trigger @($atBoot, $everyMinute) -Settings $settings -Principal $principal
    Register-ScheduledTask -TaskName $Task -InputObject $definition -Force | Out-Null
    Start-ScheduledTask -TaskName $Task
}

function Register-Kiosk {
    $script = Join-Path $Programs 'kiosk.ps1'
    Copy-Item (Join-Path $PSScriptRoot 'kiosk\kiosk.ps1') $script -Force
    $startup = [Environment]::GetFolderPath('CommonStartup')
    $link = (New-Object -ComObject WScript.Shell).CreateShortcut((Join-Path $startup "$Task.lnk"))
    $link.TargetPath = (Get-Command powershell.exe).Source
    $link.Arguments = "-NoProfile -WindowStyle Hidden -ExecutionPolicy Bypass -File `"$script`" -Port $Port"
    $link.Save()
}

Install-Program
Stop-Station
Protect-Data
Register-Station
if ($Kiosk) { Register-Kiosk }
Write-Host "Installed. Open http://127.0.0.1:$Port/"
