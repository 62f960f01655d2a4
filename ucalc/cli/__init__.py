"""The command line: one thin module a command. Each imports the numerical code only when it runs."""
