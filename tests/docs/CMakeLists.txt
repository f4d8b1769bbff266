sicp_add_script(docs docs.sh)
sicp_add_script(docs.examples examples.sh)
