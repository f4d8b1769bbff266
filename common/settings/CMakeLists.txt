target_sources(sicp_common PRIVATE change.c entry.c roles.c sheet.c statement.c table.c)
