Option Explicit

' Starts Python, as xlwings' own VBA does. Its -P keeps the current folder, which is often that of the last
' workbook opened, off Python's path.

#If Mac Then
#Else
    #If Win64 Then
        Private Const XLPyDLLName As String = "xlwings64-{version}.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
    #Else
        Private Const XLPyDLLName As String = "xlwings32-{version}.dll"
        Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
    #End If
    Private Declare PtrSafe Function LoadLibrary Lib "KERNEL32" Alias "LoadLibraryA" (ByVal lpLibFileName As String) As LongPtr
#End If

Private Const MEND As String = "Close Excel, and run the storage_xl installer again."

Public Function Server() As Variant
    #If Mac Then
    Err.Raise 1000, , "xlwings has no worksheet functions on macOS. LibreOffice Calc has them."
    #Else
    Dim folder As String, found As Variant
    folder = ParentFolder(GetConfig("INTERPRETER_WIN"))
    If LoadLibrary(folder & "\" & XLPyDLLName) = 0 Then
        If LoadLibrary(ParentFolder(folder) & "\" & XLPyDLLName) = 0 Then
            Err.Raise 1000, , XLPyDLLName & " is not in " & folder & " or the folder above. " & MEND
        End If
    End If
    If XLPyDLLActivateAuto(found, XLPyCommand(), 1) <> 0 Then Err.Raise 1000, , CStr(found)
    Set Server = found
    #End If
End Function

Public Sub Start(ByVal code As String)
    #If Mac Then
    ' xlwings' AppleScript hands these six to a shell, and returns while Python works on.
    Dim python As String, fields As String, outcome As String
    python = "'" & Replace(GetConfig("INTERPRETER_MAC"), "'", "'\''") & "' -P"
    fields = "false|" & python & "|" & code & "|||" & LogFile()
    DeleteFile LogFile()
    outcome = AppleScriptTask("xlwings-" & XLWINGS_VERSION & ".applescript", "VbaHandler", fields)
    ShowLog
    #Else
    Dim commandLine As String, windowStyle As Long, logPath As String
    logPath = LogFile() ' named after the active window, which the command may change
    commandLine = WindowsCommand(code, " " & Application.Hwnd & " 2> """ & logPath & """")
    windowStyle = IIf(ShowsConsole(), 1, 0)
    If CreateObject("WScript.Shell").Run(commandLine, windowStyle, True) <> 0 Then
        Err.Raise 1000, , Right(TextOf(logPath), 700)
    End If
    DeleteFile logPath
    #End If
End Sub

Public Function WindowsCommand(ByVal code As String, ByVal tail As String) As String
    ' cmd.exe is named in full, since Windows would look for it in the current folder first.
    ' xlwings' DLL reads /showconsole, and cmd.exe ignores it.
    Dim shellLine As String, pythonLine As String
    shellLine = Environ("SystemRoot") & "\System32\cmd.exe" & IIf(ShowsConsole(), " /showconsole", "")
    pythonLine = """" & GetConfig("INTERPRETER_WIN") & """ -P -c """ & code & """" & tail
    WindowsCommand = shellLine & " /C """ & pythonLine & """"
End Function

Public Sub ShowLog()
    Dim logged As String
    logged = TextOf(LogFile())
    If logged = "" Then Exit Sub
    DeleteFile LogFile()
    Application.StatusBar = False
    MsgBox Right(logged, 900), vbExclamation, PROJECT_NAME
End Sub

Public Function SettingIn(ByVal fileName As String, ByVal configKey As String) As String
    ' Each line is "key","value".
    Dim entry As Variant, parts As Variant
    For Each entry In Split(TextOf(fileName), vbLf)
        parts = Split(entry, """")
        If UBound(parts) >= 3 Then
            If StrComp(parts(1), configKey, vbTextCompare) = 0 Then SettingIn = parts(3)
        End If
    Next entry
End Function

Private Function ShowsConsole() As Boolean
    ShowsConsole = StrComp(GetConfig("SHOW CONSOLE"), "True", vbTextCompare) = 0
End Function

Private Function LogFile() As String
    #If Mac Then
    LogFile = Environ("HOME") & "/" & PROJECT_NAME & ".log"
    #Else
    Dim folder As String
    folder = GetConfig("LOG_FOLDER_WIN")
    If folder = "" Then folder = Environ("Temp")
    LogFile = folder & "\" & PROJECT_NAME & "-" & Application.Hwnd & ".log"
    #End If
End Function

Private Function ParentFolder(ByVal child As String) As String
    ParentFolder = Left(child, InStrRev(child, "\") - 1)
End Function

Private Function TextOf(ByVal fileName As String) As String
    ' "" if there is no such file.
    Dim channel As Integer, oneLine As String
    On Error GoTo missing
    channel = FreeFile
    Open fileName For Input As #channel
    Do While Not EOF(channel)
        Line Input #channel, oneLine
        TextOf = TextOf & oneLine & vbLf
    Loop
    Close #channel
missing:
End Function

Private Sub DeleteFile(ByVal fileName As String)
    On Error Resume Next
    Kill fileName
End Sub
