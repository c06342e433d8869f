"""Make Python start quickly in a browser.

Pyodide would download every package that the library might need, prepare each of their
shared objects, and compile their Python, on every visit. So `packs` compiles them once
and packs each by itself, `start.js` fetches what every notebook needs, and `on_demand`
fetches any other when it is first imported.
"""
