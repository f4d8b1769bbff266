sicp_add_suite(audit SOURCES test_parts.c LIBRARIES sicp_audit)
sicp_add_script(audit.command_line command_line.sh)
sicp_add_script(audit.reports reports.sh)
