# SPDX-License-Identifier: GPL-2.0-or-later
#
# Lets make be run at the top of a checkout: it configures build/ and passes the targets on.

ifneq ($(wildcard Makefile),)
include Makefile
else
all check clean deb dist install rpm:
	@tools/build --configure-only
	$(MAKE) -C build $@ $(if $(DESTDIR),DESTDIR=$(abspath $(DESTDIR)))

.PHONY: all check clean deb dist install rpm
.NOTPARALLEL:
endif
