"""Runs in the system's Python, beside a LibreOffice with a window, and executes the lines that it is sent."""

import json
import sys
import time
from typing import Any

import uno


def connect(pipe: str) -> Any:
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            time.sleep(0.1)
    raise SystemExit("LibreOffice did not start")


context = connect(sys.argv[1])
scope = {"context": context, "desktop": context.ServiceManager.createInstance("com.sun.star.frame.Desktop")}
for line in sys.stdin:
    code, scope["given"] = json.loads(line)
    scope["result"] = None
    try:
        exec(code, scope)
        reply = json.dumps({"value": scope["result"]})
    except Exception as error:  # a traceback cannot show UNO's errors
        reply = json.dumps({"error": f"{type(error).__name__}: {error}"})
    print(reply, flush=True)
