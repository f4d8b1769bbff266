/* Any bytes are either a site with some address, or an error. */
#include "active/probe/site.h"
#include "tests/support/fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    g_autoptr(probe_site) site = probe_site_new(options, NULL, NULL);
    g_autoptr(GError) error = NULL;
    bool is_read = probe_site_add_file(site, data, size, &error);

    g_assert_true(is_read ? site->addresses->len && !error : error != NULL);
    return 0;
}
