/* shrink FILE: waits until FILE exists, and then makes the console's window 80 by 20, as a user's mouse
 * would. Wine does not pass on a resize of the terminal that it runs in. */
#include <windows.h>

int main(int argc, char **argv)
{
    while (argc > 1 && GetFileAttributesA(argv[1]) == INVALID_FILE_ATTRIBUTES)
        Sleep(50);

    HANDLE shown = CreateFileA("CONOUT$", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                               NULL, OPEN_EXISTING, 0, NULL);
    return !SetConsoleWindowInfo(shown, TRUE, &(SMALL_RECT){0, 0, 79, 19});
}
