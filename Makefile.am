# SPDX-License-Identifier: GPL-2.0-or-later
#
# In the build directory:
#   frr/    FRR's source, patched, with links to our files
#   obj/    FRR's build of that tree
#   stage/  obj/ installed under a private root, which the sandbox mounts

aux = $(abs_top_srcdir)/build-aux
frrlibdir = $(libdir)/frr

export I2RSD_CACHE = $(CACHE_DIR)

frr_flags = \
	--prefix=$(prefix) --sysconfdir=$(sysconfdir) --localstatedir=$(localstatedir) \
	--sbindir=$(prefix)/lib/frr --libdir=$(frrlibdir) --with-moduledir=$(frrlibdir)/modules \
	--enable-user=frr --enable-group=frr --enable-vty-group=frrvty \
	--enable-configfile-mask=0640 --enable-logfile-mask=0640 \
	--enable-multipath=256 --enable-grpc --enable-sharpd \
	--disable-static --disable-doc --disable-protobuf --disable-zeromq \
	--with-pkg-extra-version=-i2rsd PYTHON=$(PYTHON)

if !ALL_DAEMONS
frr_flags += \
	--disable-babeld --disable-eigrpd --disable-fabricd --disable-ldpd --disable-nhrpd \
	--disable-ospf6d --disable-pathd --disable-pbrd --disable-pimd --disable-pim6d \
	--disable-ripd --disable-ripngd --disable-vrrpd \
	--disable-bgp-vnc --disable-bgp-bmp --disable-ospfapi --disable-ospfclient
endif

# FRR is built with relative paths, so every checkout shares one object cache.
if USE_CCACHE
frr_flags += CC='$(CCACHE) gcc' CXX='$(CCACHE) g++'
export CCACHE_DIR = $(CACHE_DIR)/ccache
export CCACHE_NOHASHDIR = 1
endif

if PRIVATE_LIBYANG
libyang := $(shell I2RSD_CACHE='$(CACHE_DIR)' $(aux)/build-libyang --print-prefix)
frr_flags += \
	PKG_CONFIG_PATH=$(libyang)/lib/pkgconfig CPPFLAGS='$(CPPFLAGS) -I$(libyang)/include' \
	LDFLAGS='$(LDFLAGS) -L$(libyang)/lib -Wl,-rpath-link,$(libyang)/lib'
export LD_LIBRARY_PATH = $(libyang)/lib

# The library is installed beside libfrr, where the loader does not look by itself.
libyang_libs = LIBYANG_LIBS='-lyang -Wl,-rpath,$(frrlibdir)'

# The link gives scripts a fixed path to yanglint.
libyang-ready:
	@$(aux)/build-libyang
	@ln -sfn $(libyang) libyang

# Its run path leads to the cache, from which no daemon may load anything.
libyang-install:
	$(MKDIR_P) $(DESTDIR)$(frrlibdir)
	cp -P --remove-destination $(libyang)/lib/libyang.so.* $(DESTDIR)$(frrlibdir)/
	chrpath --delete $(DESTDIR)$(frrlibdir)/libyang.so.*.*
else
libyang-ready libyang-install:
endif

frr_make = $(MAKE) -C obj --no-print-directory I2RSD_WERROR=$(I2RSD_WERROR) $(libyang_libs) \
	IETF_YANG_DIR=$(IETF_YANG_DIR)

frr-tree:
	@$(aux)/frr-tree frr $(FRR_SOURCE)

# Once configured, FRR's Makefile follows changes to its own inputs.
frr-configured: frr-tree libyang-ready
	@flags="$(frr_flags) $(FRR_CONFIGURE_FLAGS)"; \
	if [ "$$flags" != "$$(cat obj/.flags 2>/dev/null)" ]; then \
		$(MKDIR_P) obj && \
		(cd obj && ../frr/configure $(frr_flags) $(FRR_CONFIGURE_FLAGS)) && \
		printf '%s\n' "$$flags" >obj/.flags; \
	fi

all-local: frr-configured
	+$(frr_make)

install-exec-local: all-local libyang-install
	+$(frr_make) install DESTDIR=$(if $(DESTDIR),$(abspath $(DESTDIR)))

stage_make = $(frr_make) -f Makefile -f $(aux)/stage.mk DESTDIR=$(abs_builddir)/stage

stage: frr-configured
	@$(MAKE) --no-print-directory libyang-install DESTDIR=$(abs_builddir)/stage
	+$(stage_make) stage-sources
	+$(stage_make) stage

check-local:
	+$(frr_make) i2rsd-check

# A scratch tree in which to edit patches/ with quilt.
patch-tree:
	$(aux)/frr-tree --quilt patch-tree $(FRR_SOURCE)

clean-local:
	rm -rf deb obj rpm stage

distclean-local:
	rm -rf frr libyang patch-tree

.PHONY: frr-configured frr-tree libyang-install libyang-ready patch-tree stage

include build-aux/packages.am
include tools/i2rs/subdir.am

man_MANS = doc/man/frr-i2rsd.8 doc/man/i2rsctl.1 doc/man/i2rsd.8

# The folders keep their names, so that the links between the pages hold.
install-data-hook:
	cd $(top_srcdir) && for file in README.md doc/*.* examples/*.* examples/lab/*.py; do \
		$(INSTALL_DATA) -D $$file $(abspath $(DESTDIR)$(docdir))/$$file || exit; \
	done

EXTRA_DIST = \
	.ci .clang-format .clang-tidy .flake8 COPYING GNUmakefile README.md mypy.ini pytest.ini \
	build-aux debian doc examples i2rsd lib patches redhat tests tools vtysh yang zebra

dist-hook:
	find $(distdir) -name __pycache__ -prune -exec rm -r {} +
