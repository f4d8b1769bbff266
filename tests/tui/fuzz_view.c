#include "tests/support/fuzzer.h"
#include "tests/tui/monkey.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    monkey_run(data, size);
    return 0;
}
