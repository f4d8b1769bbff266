target_sources(sicp_common PRIVATE entry.c roles.c sheet.c statement.c table.c)
