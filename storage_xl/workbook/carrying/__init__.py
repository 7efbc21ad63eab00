"""The user's own sheets, carried from the workbook that was run into the one that is saved."""
