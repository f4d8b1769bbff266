/* What the tap's suites share. */
#ifndef TESTS_TAP_SUPPORT_H
#define TESTS_TAP_SUPPORT_H

#include "sniffer/output/serial_packets.h"
#include "tests/support/suite.h"

/* Gives each test an empty current folder, and removes it afterwards. */
void use_scratch_folder(TCase *tests);

/* Appends a line such as "display 2101" or "both event=stop". */
void describe_record(GString *text, const sicp_record *record);
/* Those lines for a whole capture, which must be sound to its end. Free them. */
char *describe_capture(const char *path);

#endif
