# PSAPD_ADD_FLAGS(VARIABLE, FLAGS)
# Appends to VARIABLE each of FLAGS with which a program builds without a warning.
AC_DEFUN([PSAPD_ADD_FLAGS],
[for psapd_flag in $2; do
    AC_MSG_CHECKING([whether $CC takes $psapd_flag])
    psapd_saved_cflags=$CFLAGS
    CFLAGS="$CFLAGS -Werror $psapd_flag"
    AC_LINK_IFELSE([AC_LANG_SOURCE([[#include <stdlib.h>
                                     int main(void) { return EXIT_SUCCESS; }]])],
                   [AC_MSG_RESULT([yes])
                    $1="$$1 $psapd_flag"],
                   [AC_MSG_RESULT([no])])
    CFLAGS=$psapd_saved_cflags
done])
