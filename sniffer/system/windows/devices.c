#include "sniffer/system/devices.h"

#include <stdbool.h>
#include <string.h>
#include <windows.h>
/* These need windows.h. */
#include <setupapi.h>

enum {
    NAME_SIZE = 256
};

static void device_free(void *pointer)
{
    sicp_device *port = pointer;

    g_free(port->path);
    g_free(port->stable_name);
    g_free(port->description);
    g_free(port);
}

static bool has_name(HDEVINFO devices, SP_DEVINFO_DATA *device, const wchar_t *name)
{
    HKEY key = SetupDiOpenDevRegKey(devices, device, DICS_FLAG_GLOBAL, 0, DIREG_DEV, KEY_READ);
    wchar_t found[NAME_SIZE];

    if (key == INVALID_HANDLE_VALUE)
        return false;

    bool has = RegGetValueW(key, NULL, L"PortName", RRF_RT_REG_SZ, NULL, found, &(DWORD){sizeof found}) ==
                   ERROR_SUCCESS &&
               wcscmp(found, name) == 0;
    RegCloseKey(key);
    return has;
}

/* As the Device Manager does. */
static char *describe(const wchar_t *name)
{
    static const GUID ports = {0x4D36E978, 0xE325, 0x11CE, {0xBF, 0xC1, 0x08, 0x00, 0x2B, 0xE1, 0x03, 0x18}};
    HDEVINFO devices = SetupDiGetClassDevsW(&ports, NULL, NULL, DIGCF_PRESENT);
    SP_DEVINFO_DATA device = {.cbSize = sizeof device};
    wchar_t text[NAME_SIZE + 1] = {0};
    char *description = NULL;

    for (DWORD i = 0; !description && SetupDiEnumDeviceInfo(devices, i, &device); i++) {
        if (has_name(devices, &device, name) &&
            SetupDiGetDeviceRegistryPropertyW(devices, &device, SPDRP_DEVICEDESC, NULL, (BYTE *)text,
                                              NAME_SIZE * sizeof *text, NULL))
            description = g_utf16_to_utf8(text, -1, NULL, NULL, NULL);
    }
    SetupDiDestroyDeviceInfoList(devices);
    return description ? description : g_strdup("serial port");
}

/* COM9 comes before COM10. */
static int compare_paths(const void *one, const void *other)
{
    const char *first = (*(sicp_device *const *)one)->path;
    const char *second = (*(sicp_device *const *)other)->path;

    return strlen(first) != strlen(second) ? (int)strlen(first) - (int)strlen(second) : strcmp(first, second);
}

GPtrArray *sicp_devices_list(G_GNUC_UNUSED const char *root)
{
    GPtrArray *ports = g_ptr_array_new_with_free_func(device_free);
    HKEY key;

    if (RegOpenKeyExW(HKEY_LOCAL_MACHINE, L"HARDWARE\\DEVICEMAP\\SERIALCOMM", 0, KEY_READ, &key) !=
        ERROR_SUCCESS)
        return ports;
    for (DWORD i = 0;; i++) {
        wchar_t driver[NAME_SIZE];
        wchar_t name[NAME_SIZE + 1] = {0};
        LSTATUS status = RegEnumValueW(key, i, driver, &(DWORD){NAME_SIZE}, NULL, NULL, (BYTE *)name,
                                       &(DWORD){NAME_SIZE * sizeof *name});

        if (status != ERROR_SUCCESS && status != ERROR_MORE_DATA)
            break;

        char *path = status == ERROR_SUCCESS ? g_utf16_to_utf8(name, -1, NULL, NULL, NULL) : NULL;
        if (path)
            g_ptr_array_add(
                ports, g_memdup2(&(sicp_device){path, g_strdup(path), describe(name)}, sizeof(sicp_device)));
    }
    RegCloseKey(key);
    g_ptr_array_sort(ports, compare_paths);
    return ports;
}

/* Windows gives a replugged adapter the same COM number, so its path is stable already. */
char *sicp_devices_stable_name(G_GNUC_UNUSED const char *root, const char *path)
{
    return g_strdup(path);
}
