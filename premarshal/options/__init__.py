"""The one table of options. An entry gives the flag, the keyword and the key in a settings file."""
