"""The process that answers Excel's worksheet functions on Windows."""

import os

from storage_xl.hosts.excel.code_page import is_in_code_page

_FOLDER_VARIABLES = ("USERPROFILE", "HOMEPATH", "APPDATA", "LOCALAPPDATA", "TEMP", "TMP")


def serve(clsid: str) -> None:
    _restore_folder_variables()
    from xlwings import com_server  # only now, since the libraries that it loads look for the user's folders

    com_server.serve(clsid)


def _restore_folder_variables() -> None:
    """xlwings' DLL passes the environment on in the code page, so C:\\Users\\Łukasz arrives as C:\\Users\\Lukasz."""
    import pywintypes
    import win32api
    import win32con
    import win32profile
    import win32security

    try:
        rights = win32con.TOKEN_QUERY | win32con.TOKEN_DUPLICATE | win32con.TOKEN_IMPERSONATE
        token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), rights)
        at_login = win32profile.CreateEnvironmentBlock(token, False)
    except pywintypes.error:
        return  # the functions work without them, but start more slowly
    for name, value in at_login.items():
        if name.upper() in _FOLDER_VARIABLES and not is_in_code_page(value):
            os.environ[name] = value
