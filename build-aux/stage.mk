# SPDX-License-Identifier: GPL-2.0-or-later
#
# Read after FRR's Makefile: keeps an installation under DESTDIR up to date. A full installation
# links every library again, which takes longer than most rebuilds, so only the programs and
# libraries that changed are installed.

stage_lists = bin_PROGRAMS sbin_PROGRAMS lib_LTLIBRARIES module_LTLIBRARIES
stage_changed = $(foreach list,$(stage_lists),$(list)='$(filter $?,$($(list)))')

stage-sources: $(BUILT_SOURCES) config.h

stage: $(DESTDIR)/.stamp

$(DESTDIR)/.stamp: Makefile $(PROGRAMS) $(LTLIBRARIES) $(SCRIPTS) $(DATA)
	$(MAKE) install-exec-am install-data-am INSTALL='$(INSTALL) -C' \
		$(if $(filter Makefile,$?),,$(stage_changed))
	@touch $@

.PHONY: stage stage-sources
