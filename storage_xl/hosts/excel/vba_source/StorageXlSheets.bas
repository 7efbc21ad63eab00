Option Explicit

' What Python asks of a workbook. VBA is the same on Windows and macOS, and takes formulas in English whatever
' Excel's language. A helper that changes something gives back "" or what went wrong, since an error left
' unhandled would stop at a dialog.

Public Function StorageXlProtected(ByVal bookName As String, ByVal title As String) As Boolean
    On Error Resume Next
    If title = "" Then
        StorageXlProtected = StorageXlBook(bookName).ProtectStructure
    Else
        StorageXlProtected = StorageXlBook(bookName).Worksheets(title).ProtectContents
    End If
End Function

Public Function StorageXlHiddenSheets(ByVal bookName As String) As String
    ' Parted by slashes, which no title can hold.
    Dim target As Worksheet, found As String
    On Error GoTo failed
    For Each target In StorageXlBook(bookName).Worksheets
        If target.Visible <> -1 Then found = found & "/" & target.Name
    Next target
failed:
    StorageXlHiddenSheets = found
End Function

Public Function StorageXlShowSheet(ByVal bookName As String, ByVal title As String, ByVal shown As Boolean) As String
    On Error GoTo failed
    StorageXlBook(bookName).Worksheets(title).Visible = IIf(shown, -1, 0)
    Exit Function
failed:
    StorageXlShowSheet = Err.Description
End Function

Public Function StorageXlHiddenRows(ByVal bookName As String, ByVal title As String) As String
    Dim target As Worksheet, n As Long, found As String
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    For n = 1 To Application.WorksheetFunction.Min(target.UsedRange.Rows.Count, 1000)
        If target.Rows(n).Hidden Then found = found & " " & n
    Next n
failed:
    StorageXlHiddenRows = found
End Function

Public Function StorageXlShowRows(ByVal bookName As String, ByVal title As String, ByVal numbers As String) As String
    Dim number As Variant
    On Error GoTo failed
    For Each number In Split(numbers, " ")
        StorageXlBook(bookName).Worksheets(title).Rows(CLng(number)).Hidden = False
    Next number
    Exit Function
failed:
    StorageXlShowRows = Err.Description
End Function

Public Function StorageXlInsert(ByVal bookName As String, ByVal title As String, ByVal sourceName As String) As String
    Dim book As Workbook
    On Error GoTo failed
    Set book = StorageXlBook(bookName)
    Workbooks(sourceName).Worksheets(title).Copy After:=book.Sheets(book.Sheets.Count)
    Exit Function
failed:
    StorageXlInsert = Err.Description
End Function

Public Function StorageXlFormula(ByVal bookName As String, ByVal title As String, ByVal at As String) As String
    On Error Resume Next
    StorageXlFormula = StorageXlBook(bookName).Worksheets(title).Range(at).Formula
End Function

Public Function StorageXlTimes(ByVal bookName As String, ByVal title As String, ByVal addresses As String) As String
    ' Those of the cells that are shown as a time. Both lists are parted by spaces.
    Dim target As Worksheet, at As Variant, found As String
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    For Each at In Split(addresses, " ")
        If InStr(1, target.Range(at).NumberFormat, ":mm", vbTextCompare) > 0 Then found = found & " " & at
    Next at
failed:
    StorageXlTimes = found
End Function

Public Function StorageXlPrompt(ByVal bookName As String, ByVal question As String) As String
    On Error GoTo failed
    StorageXlBook(bookName).Activate
    StorageXlPrompt = InputBox(question, "storage_xl")
failed:
End Function

Public Function StorageXlDefine(ByVal bookName As String, ByVal nameText As String, ByVal meaning As String) As String
    On Error GoTo failed
    If meaning = "" Then
        StorageXlBook(bookName).Names(nameText).Delete
    Else
        StorageXlBook(bookName).Names.Add Name:=nameText, RefersTo:=meaning, _
            Visible:=Left(nameText, 11) <> "storage_xl_"
    End If
    Exit Function
failed:
    StorageXlDefine = Err.Description
End Function

Public Function StorageXlEnter(ByVal bookName As String, ByVal title As String, ByVal entries As String) As String
    ' Each line is a cell, a tab and its formula.
    Dim target As Worksheet, entry As Variant, parts As Variant
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    For Each entry In Split(entries, vbLf)
        parts = Split(entry, vbTab)
        target.Range(parts(0)).Formula = parts(1)
    Next entry
    Exit Function
failed:
    StorageXlEnter = Err.Description
End Function

Public Function StorageXlWipe(ByVal bookName As String, ByVal title As String) As String
    Dim target As Worksheet, n As Long
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    For n = target.Shapes.Count To 1 Step -1
        target.Shapes(n).Delete
    Next n
    target.Cells.Clear
    Exit Function
failed:
    StorageXlWipe = Err.Description
End Function

Public Function StorageXlCopy(ByVal bookName As String, ByVal title As String, ByVal sourceName As String) As String
    Dim target As Worksheet, original As Worksheet, holder As Object, plotted As Object
    Dim copiedObjects As Boolean, alerted As Boolean
    copiedObjects = Application.CopyObjectsWithCells
    alerted = Application.DisplayAlerts
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    Set original = Workbooks(sourceName).Worksheets(title)
    Application.CopyObjectsWithCells = True
    ' Excel asks about each name that both workbooks define. Unasked, it keeps the target's, as is wanted.
    ' It turns alerts on again whenever a macro ends, so Python cannot do this.
    Application.DisplayAlerts = False
    original.Cells.Copy Destination:=target.Range("A1")
    If target.ChartObjects.Count <> original.ChartObjects.Count Then
        Err.Raise 1000, , "the charts of " & title & " were not copied"
    End If
    ' A copied chart still points into the source.
    For Each holder In target.ChartObjects
        For Each plotted In holder.Chart.SeriesCollection
            plotted.Formula = Replace(plotted.Formula, "[" & sourceName & "]", "")
        Next plotted
    Next holder
failed:
    StorageXlCopy = Err.Description
    Application.CopyObjectsWithCells = copiedObjects
    Application.DisplayAlerts = alerted
End Function

Public Sub StorageXlUnfold(ByVal bookName As String, ByVal title As String, ByVal at As String)
    ' Shows the cell's row, and the hidden rows around it.
    Dim target As Worksheet, first As Long, last As Long
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    first = target.Range(at).Row
    last = first
    If Not target.Rows(first).Hidden Then Exit Sub
    Do While first > 1
        If Not target.Rows(first - 1).Hidden Then Exit Do
        first = first - 1
    Loop
    Do While target.Rows(last + 1).Hidden
        last = last + 1
    Loop
    target.Rows(first & ":" & last).Hidden = False
failed:
End Sub

Public Sub StorageXlSetView(ByVal bookName As String, ByVal title As String, ByVal tabColour As Long, _
        ByVal gridlines As Boolean, ByVal frozenRows As Long)
    Dim target As Worksheet
    On Error GoTo failed
    Set target = StorageXlBook(bookName).Worksheets(title)
    target.Tab.Color = tabColour
    target.Parent.Activate
    target.Activate
    With ActiveWindow
        .DisplayGridlines = gridlines
        .FreezePanes = False
        .ScrollRow = 1
        .SplitColumn = 0
        .SplitRow = frozenRows
        .FreezePanes = frozenRows > 0
    End With
failed:
End Sub

Public Sub StorageXlSetPage(ByVal bookName As String, ByVal title As String, ByVal landscape As Boolean, _
        ByVal printed As String, ByVal titleRows As Long, ByVal breaks As String)
    Dim target As Worksheet, lastRow As Variant
    ' Page set-up fails where there is no printer.
    On Error Resume Next
    Set target = StorageXlBook(bookName).Worksheets(title)
    With target.PageSetup
        .Orientation = IIf(landscape, 2, 1)
        .PrintArea = printed
        .PrintTitleRows = IIf(titleRows > 0, "$" & titleRows & ":$" & titleRows, "")
        .LeftMargin = 36
        .RightMargin = 36
        .TopMargin = 36
        .BottomMargin = 43
        .CenterFooter = "&A, page &P"
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = False
    End With
    target.ResetAllPageBreaks
    For Each lastRow In Split(breaks, ",")
        target.HPageBreaks.Add target.Cells(CLng(lastRow) + 1, 1)
    Next lastRow
End Sub
