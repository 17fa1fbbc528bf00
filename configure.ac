dnl SPDX-License-Identifier: GPL-2.0-or-later
dnl
dnl i2rsd is compiled inside FRR's own build. This script only decides where FRR
dnl and libyang come from and how FRR is configured; Makefile.am does the rest.

AC_PREREQ([2.69])
AC_INIT([i2rsd], [0.1.0])
AC_CONFIG_SRCDIR([i2rsd/subdir.am])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign tar-ustar dist-xz no-dist-gzip -Wall -Wno-portability])

dnl The result replaces FRR, so it goes where FRR's packages go.
AC_PREFIX_DEFAULT([/usr])
AS_IF([test "$prefix" = NONE || test "$prefix" = /usr], [
  test "$sysconfdir" = '${prefix}/etc' && sysconfdir=/etc
  test "$localstatedir" = '${prefix}/var' && localstatedir=/var
])

AC_ARG_WITH([frr-source],
  [AS_HELP_STRING([--with-frr-source=PATH],
    [FRR 10.3 as a tree or tarball (default: Debian 13's source package)])],
  [FRR_SOURCE=$(realpath -e -- "$withval") ||
     AC_MSG_ERROR([--with-frr-source: $withval does not exist])])
AC_SUBST([FRR_SOURCE])

AC_ARG_WITH([ietf-yang],
  [AS_HELP_STRING([--with-ietf-yang=DIR],
    [the modules of RFC 8344 and RFC 8349, as NAME@REVISION.yang (default: libyuma-base's)])],
  [IETF_YANG_DIR=$(realpath -m -- "$withval")],
  [IETF_YANG_DIR=/usr/share/yuma/nmda-modules/ietf])
AS_IF([test ! -f "$IETF_YANG_DIR/ietf-routing@2018-03-13.yang"],
  [AC_MSG_ERROR([$IETF_YANG_DIR lacks ietf-routing@2018-03-13.yang; install libyuma-base])])
AC_SUBST([IETF_YANG_DIR])

AC_ARG_WITH([cache-dir],
  [AS_HELP_STRING([--with-cache-dir=DIR],
    [where downloads and dependency builds are kept (default: ~/.cache/i2rsd)])],
  [CACHE_DIR=$(realpath -m -- "$withval")],
  [CACHE_DIR=${XDG_CACHE_HOME:-$HOME/.cache}/i2rsd])
AC_SUBST([CACHE_DIR])

AC_ARG_ENABLE([all-daemons],
  [AS_HELP_STRING([--enable-all-daemons],
    [build all of FRR's usual daemons, not only those that the tests need])])
AM_CONDITIONAL([ALL_DAEMONS], [test "$enable_all_daemons" = yes])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat warnings in i2rsd's own code as errors])])
AS_IF([test "$enable_werror" = yes], [I2RSD_WERROR=-Werror])
AC_SUBST([I2RSD_WERROR])

AC_ARG_VAR([FRR_CONFIGURE_FLAGS], [further arguments for FRR's configure])

dnl The first python3 on PATH may be one that does not see the distribution's modules.
AC_ARG_VAR([PYTHON], [the Python interpreter for FRR's build and scripts])
AC_PATH_PROG([PYTHON], [python3], [], [/usr/bin$PATH_SEPARATOR$PATH])
AC_PATH_PROG([CCACHE], [ccache])
AM_CONDITIONAL([USE_CCACHE], [test -n "$CCACHE"])

m4_foreach_w([tool], [autoreconf patch pkg-config protoc rsync], [
  AC_PATH_PROG(AS_TR_CPP(tool), tool)
  AS_IF([test -z "$AS_TR_CPP(tool)"],
    [AC_MSG_ERROR([tool was not found; tools/install-deps installs what the build needs])])
])

AC_MSG_CHECKING([for libyang 3.12 or later])
AS_IF([$PKG_CONFIG --atleast-version=3.12 libyang],
  [system_libyang=yes], [system_libyang="no, building Debian 13's"])
AC_MSG_RESULT([$system_libyang])
AM_CONDITIONAL([PRIVATE_LIBYANG], [test "$system_libyang" != yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
