/* Stands in for bcryptprimitives.dll under Wine 8, which lacks it. Windows 10 has this DLL, and
 * Rust's standard library imports one function from it. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T len)
{
    return len <= MAXDWORD && RtlGenRandom(buffer, (ULONG)len);
}
