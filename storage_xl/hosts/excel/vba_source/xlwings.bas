Option Explicit

' Stands in for xlwings' own module, which takes settings from the active workbook and its folder, and puts the
' workbook's name on a command line.
'
' A formula or a shape in any workbook, even one without macros, can call a procedure of a standard module, private
' or not. So none of them takes a command or a path: those stay inside the class Launcher, which is out of reach.

Public Const XLWINGS_VERSION As String = "{version}"
Public Const PROJECT_NAME As String = "storage_xl"

Public Function GetConfig(ByVal configKey As String) As String
    ' From the add-in's own sheet, or else from the user's profile.
    Dim settings As Worksheet, row As Long, python As New Launcher
    Set settings = ThisWorkbook.Worksheets(PROJECT_NAME & ".conf")
    row = 1
    Do While settings.Cells(row, 1).Value <> ""
        If StrComp(settings.Cells(row, 1).Value, configKey, vbTextCompare) = 0 Then
            GetConfig = settings.Cells(row, 2).Value
            Exit Function
        End If
        row = row + 1
    Loop
    GetConfig = python.SettingIn(GetConfigFilePath(), configKey)
End Function

Private Function GetConfigFilePath() As String
    #If Mac Then
    GetConfigFilePath = Environ("HOME") & "/" & PROJECT_NAME & ".conf"
    #Else
    GetConfigFilePath = Environ("USERPROFILE") & "\." & PROJECT_NAME & "\" & PROJECT_NAME & ".conf"
    #End If
End Function

Public Function XLPyCommand() As String
    ' xlwings' DLL keeps one server for each command line, so this must never vary.
    Dim python As New Launcher
    XLPyCommand = python.WindowsCommand("import storage_xl.hosts.excel.server as server; server.serve('$(CLSID)')", "")
End Function

Public Function XLPy() As Variant
    Dim python As New Launcher
    Set XLPy = python.Server()
End Function

Public Sub RunPython()
    Dim python As New Launcher
    python.Start "import storage_xl.hosts.excel.entry as entry; entry.main()"
End Sub

Private Sub CleanUp()
    ' On macOS, xlwings calls this as Python ends.
    Dim python As New Launcher
    StorageXlFinish
    python.ShowLog
End Sub
