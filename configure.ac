AC_PREREQ([2.71])
AC_INIT([psapd], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_SRCDIR([server/psapd/main.c])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT([disable-static dlopen])
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([csv_init], [csv], [], [AC_MSG_ERROR([libcsv is missing])])

PKG_CHECK_MODULES([CORE], [libevent_core >= 2.1 libevent_pthreads libxml-2.0 >= 2.9.14
                           jansson >= 2.14 inih libsodium >= 1.0.18 zlib libcrypto])
PKG_CHECK_MODULES([SERVER], [libmicrohttpd >= 0.9.75 gnutls sqlite3 >= 3.40])
PKG_CHECK_MODULES([SYSTEMD], [libsystemd], [AC_DEFINE([HAVE_SYSTEMD], [1])],
                  [AC_MSG_NOTICE([libsystemd is missing: psapd will not report to systemd])])

AC_ARG_WITH([postgresql],
            [AS_HELP_STRING([--without-postgresql], [leave out the PostgreSQL store and libpq])],
            [], [with_postgresql=check])
AS_IF([test "$with_postgresql" != no],
      [PKG_CHECK_MODULES([LIBPQ], [libpq >= 14], [with_postgresql=yes],
                         [AS_IF([test "$with_postgresql" = yes], [AC_MSG_ERROR([libpq is missing])])
                          AC_MSG_NOTICE([libpq is missing: psapd will have only SQLite])])])
AS_IF([test "$with_postgresql" = yes],
      [AC_DEFINE([HAVE_POSTGRESQL], [1])
       SERVER_CFLAGS="$SERVER_CFLAGS $LIBPQ_CFLAGS"
       SERVER_LIBS="$SERVER_LIBS $LIBPQ_LIBS"])
AM_CONDITIONAL([POSTGRESQL], [test "$with_postgresql" = yes])

PKG_CHECK_MODULES([JANSSON], [jansson >= 2.14])
PKG_CHECK_MODULES([HTTP], [libmicrohttpd >= 0.9.75 gnutls jansson])
PKG_CHECK_MODULES([OSIP], [libosip2 >= 5.3])
PKG_CHECK_MODULES([SIP], [openssl >= 3.0 libsodium])
PKG_CHECK_MODULES([IDENTITY], [libcrypto >= 3.0 jansson])
PKG_CHECK_MODULES([CURL], [libcurl >= 7.87 openssl >= 3.0 libsodium])
PKG_CHECK_MODULES([ARES], [libcares >= 1.18])
PKG_CHECK_MODULES([GEOS], [geos >= 3.10 jansson])
PKG_CHECK_MODULES([XML], [libxml-2.0])
PKG_CHECK_MODULES([XMLSEC], [xmlsec1-openssl >= 1.2.37])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_NOTICE([cmocka is missing: make check needs it])])

AC_CHECK_DECL([ini_max_line], [],
              [AC_MSG_ERROR([inih must have its run-time settings, as Debian's libinih-dev does])],
              [[#include <stdbool.h>
                #include <ini.h>]])

PSAPD_CFLAGS="-std=c11 -pthread -fvisibility=hidden -Wall -Wextra -Wshadow -Wconversion"
PSAPD_CFLAGS="$PSAPD_CFLAGS -Wformat-security -Wstrict-prototypes -Wmissing-prototypes -Wvla"

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AS_IF([test "$enable_werror" = yes], [PSAPD_CFLAGS="$PSAPD_CFLAGS -Werror"])

AC_ARG_ENABLE([sanitizers],
              [AS_HELP_STRING([--enable-sanitizers=LIST], [build with -fsanitize=LIST])],
              [], [enable_sanitizers=no])
AS_IF([test "$enable_sanitizers" = yes], [enable_sanitizers=address,undefined])
AS_IF([test "$enable_sanitizers" != no],
      [PSAPD_CFLAGS="$PSAPD_CFLAGS -fsanitize=$enable_sanitizers -fno-sanitize-recover=all"
       PSAPD_CFLAGS="$PSAPD_CFLAGS -fno-omit-frame-pointer"],
      [PSAPD_ADD_FLAGS([PSAPD_CFLAGS], [-D_FORTIFY_SOURCE=2])])
AS_CASE([$enable_sanitizers], [*address*], [AC_DEFINE([WITH_ADDRESS_SANITIZER], [1])])
AM_CONDITIONAL([FUZZING], [test "${enable_sanitizers#*fuzzer}" != "$enable_sanitizers"])

PSAPD_ADD_FLAGS([PSAPD_CFLAGS], [-fstack-protector-strong -fstack-clash-protection -fcf-protection])
PSAPD_ADD_FLAGS([PSAPD_LDFLAGS], [-Wl,-z,relro -Wl,-z,now -Wl,-z,noexecstack -Wl,--as-needed])
AC_SUBST([PSAPD_CFLAGS])
AC_SUBST([PSAPD_LDFLAGS])

AC_CONFIG_FILES([Makefile packaging/psapd.pc])
AC_OUTPUT
