ACLOCAL_AMFLAGS = -I m4

plugindir = $(pkglibdir)
consoledir = $(pkgdatadir)/console

# Plugins see the installed header and plugins/common, and nothing else of the server.
plugin_cppflags = -D_GNU_SOURCE -I$(srcdir)/server/include -I$(srcdir)/plugins
plugin_ldflags = $(PSAPD_LDFLAGS) -module -avoid-version -shared

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/server -I$(srcdir)/server/include \
	$(CORE_CFLAGS) $(SERVER_CFLAGS) $(CURL_CFLAGS) $(SYSTEMD_CFLAGS) \
	-DCONFIG_FILE='"$(sysconfdir)/psapd/psapd.ini"' \
	-DDATA_DIR='"$(localstatedir)/lib/psapd"' \
	-DPLUGIN_DIR='"$(plugindir)"' \
	-DCONSOLE_DIR='"$(consoledir)"'
AM_CFLAGS = $(PSAPD_CFLAGS) -fPIE
AM_LDFLAGS = $(PSAPD_LDFLAGS) -pie

bin_PROGRAMS =
noinst_LIBRARIES =
plugin_LTLIBRARIES =
CLEANFILES =
EXTRA_DIST = run

include db/local.am
include server/local.am
include plugins/local.am
include web/local.am
include packaging/local.am
include tests/local.am
