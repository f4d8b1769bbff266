# Copies the man page PAGE to COPY, and adds VERSION to the project's name in its .TH line.

file(READ ${PAGE} text)
string(REGEX REPLACE "(\\.TH [^\n]*) sicpscope " "\\1 \"sicpscope ${VERSION}\" " text "${text}")
file(WRITE ${COPY} "${text}")
