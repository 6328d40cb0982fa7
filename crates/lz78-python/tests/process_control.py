"""Memory limits and Ctrl-C for the processes that the tests start, on each operating system."""

import ctypes
import mmap
import signal
import sys
import threading
import time

# The CPU time after which interrupt_soon() sends its signal.
INTERRUPT_DELAY_SECONDS = 0.02


def limit_memory(size):
    """Make allocations fail beyond `size` bytes. macOS and Wine have no such limit."""
    if sys.platform == "win32":
        join_job_with_memory_limit(size)
    elif sys.platform != "darwin":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (size, size))


def join_job_with_memory_limit(size):
    from ctypes.wintypes import DWORD, HANDLE

    class ExtendedLimitInformation(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with the unused fields grouped into arrays."""

        _fields_ = (
            ("time_limits", ctypes.c_int64 * 2),
            ("limit_flags", DWORD),
            ("working_set_limits", ctypes.c_size_t * 2),
            ("active_process_limit", DWORD),
            ("affinity", ctypes.c_size_t),
            ("priority_and_scheduling_class", DWORD * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("process_memory_limit", ctypes.c_size_t),
            ("job_limit_and_peaks", ctypes.c_size_t * 3),
        )

    information_class, limit_process_memory_flag = 9, 0x100
    kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel32.CreateJobObjectW.restype = kernel32.GetCurrentProcess.restype = HANDLE
    job = HANDLE(kernel32.CreateJobObjectW(None, None))
    limits = ExtendedLimitInformation(
        limit_flags=limit_process_memory_flag, process_memory_limit=size
    )
    arguments = information_class, ctypes.byref(limits), ctypes.sizeof(limits)
    if not (
        kernel32.SetInformationJobObject(job, *arguments)
        and kernel32.AssignProcessToJobObject(job, HANDLE(kernel32.GetCurrentProcess()))
    ):
        raise ctypes.WinError(ctypes.get_last_error())


def huge_buffer():
    """Return at least 3 GiB of zeros. They take no memory until they are read."""
    if sys.platform == "linux":
        return mmap.mmap(-1, 1 << 40, mmap.MAP_PRIVATE, mmap.PROT_READ)
    # Windows reserves room for the whole mapping in its paging file.
    return mmap.mmap(-1, 3 << 30, access=mmap.ACCESS_READ)


def interrupt_soon():
    """Act as Ctrl-C once this process has computed for a moment."""
    if sys.platform != "win32":
        signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_VIRTUAL, INTERRUPT_DELAY_SECONDS)
        return

    # On Ctrl-C, Windows calls the handler of SIGINT from a new thread. A real console event would
    # reach pytest too.
    def interrupt(at):
        while time.process_time() < at:
            time.sleep(0.001)
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, args=[time.process_time() + INTERRUPT_DELAY_SECONDS]).start()
