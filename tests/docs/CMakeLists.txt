sicp_add_script(docs docs.sh)
