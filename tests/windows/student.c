/* A student's program, which prints 5 if it can open its last argument. Other names give it other
 * parts: `hang.exe` never ends, `leave.exe` leaves one behind, `python.exe` is the Store's
 * stand-in, and `py.exe` is Python's launcher. */
#include <process.h>
#include <stdio.h>
#include <wchar.h>
#include <windows.h>

int wmain(int count, wchar_t **arguments) {
    wchar_t own[MAX_PATH];
    GetModuleFileNameW(NULL, own, MAX_PATH);
    const wchar_t *name = wcsrchr(own, L'\\') + 1;
    if (wcscmp(name, L"hang.exe") == 0) Sleep(INFINITE);
    if (wcscmp(name, L"python.exe") == 0) return 9009;
    if (wcscmp(name, L"py.exe") == 0 && wcscmp(arguments[1], L"-3") != 0) return 2;
    if (wcscmp(name, L"leave.exe") == 0 && _wspawnl(_P_NOWAIT, L"hang.exe", L"hang", NULL) < 0)
        return 2;
    if (count == 4 && wcscmp(name, L"mine.exe") == 0 && wcscmp(arguments[2], L"a  & b") != 0)
        return 2;
    if (_wfopen(arguments[count - 1], L"r") == NULL) return 2;
    puts("5");
    return 0;
}
