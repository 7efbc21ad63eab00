#!/bin/sh
# Double-click this on macOS to install storage_xl. It also runs on Linux.
cd "$(dirname "$0")" || exit 1

# Any Python can start the installer, which then looks for one that the libraries are built for.
for python in python3 python3.14 python3.13 python3.12 python3.11 \
    /Library/Frameworks/Python.framework/Versions/3.*/bin/python3 /opt/homebrew/bin/python3 /usr/local/bin/python3; do
    # Apple's own python3 is too old, and asking it would offer to install Xcode's tools.
    [ "$(command -v "$python")" = /usr/bin/python3 ] && [ -d /System/Library ] && continue
    if "$python" tools/pythons.py 2>/dev/null; then
        exec "$python" tasks.py "${1:-install}"
    fi
done
echo "storage_xl needs Python, and none was found."
echo "Install Python 3.13 from https://www.python.org/downloads/ and open this file again."
exit 1
