#!/bin/sh
# Stands in for the C compiler while `make` runs. Makefiles set CC and CFLAGS themselves, so being
# first on PATH is the only reliable way to add flags.
for arg do
    shift
    case $arg in
        -Wl,* | -Wp,*) ;;
        # Drop warnings, which may be unknown to this compiler, and whatever hinders the sanitizers.
        -W* | -pedantic* | -O* | -g* | -s | -static | -flto* | -f*sanitize*) continue ;;
        -D_FORTIFY*) continue ;;
    esac
    set -- "$@" "$arg"
done
# The original PATH keeps another wrapper, such as ccache, from calling this one again.
PATH=$LZ78_CHECK_PATH
exec "$LZ78_CHECK_CC" "$@" -w -O0 -gdwarf-4 -fno-omit-frame-pointer $LZ78_CHECK_CFLAGS -lm
