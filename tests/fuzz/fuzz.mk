# SPDX-License-Identifier: GPL-2.0-or-later
#
# Builds the fuzzers into build/fuzz. Run it from the top, after tools/build.
# Only what they explore is compiled again; the rest of i2rsd, and libfrr, are the build's.

out = build/fuzz
setting = $(shell sed -n 's/^$(1) = //p' build/obj/Makefile)

explored := $(wildcard i2rsd/rib/*.c i2rsd/northbound/codec*.c i2rsd/northbound/rpc*.c \
	$(addprefix i2rsd/journal/,digest.c record.c restore.c writer.c) \
	$(addprefix i2rsd/northbound/,batch.c tree.c tree_check.c tree_value.c))
objects = $(patsubst %.c,$(out)/%.o,$(explored) tests/fuzz/harness.c)

built = $(foreach file,$(1),build/obj/$(dir $(file))i2rsd-$(basename $(notdir $(file))).o)
others := $(wildcard build/obj/yang/i2rsd_i2rsd-*.o \
	$(patsubst vtysh/%.c,build/obj/vtysh/i2rsd_i2rsd-%.o,$(wildcard vtysh/*.c)) \
	$(call built,$(filter-out $(explored) i2rsd/i2rs_main.c,$(shell find i2rsd -name '*.c'))))

# libfrr's darr adds 0 to a null pointer to find the end of an empty array.
sanitizers = -fsanitize=fuzzer,address,undefined -fno-sanitize=pointer-overflow \
	-fno-sanitize-recover=all
# Without stddef.h it defines an offsetof of its own, which goes through a null pointer.
flags := -g1 -O1 -w -MMD -MP -DHAVE_CONFIG_H -DCONFDATE=0 -fms-extensions -include stddef.h \
	-I. -Ibuild/obj -Ibuild/frr/lib/assert -Ibuild/frr -Ibuild/frr/include -Ibuild/frr/lib \
	$(call setting,CPPFLAGS)
libfrr = $(CURDIR)/build/obj/lib/.libs

all: $(out)/fuzz_journal $(out)/fuzz_rpc
.SECONDARY:

$(out)/%.o: %.c
	@mkdir -p $(@D)
	clang $(sanitizers) $(flags) -c -o $@ $<

$(out)/fuzz_%: $(out)/tests/fuzz/fuzz_%.o $(objects) $(others)
	clang $(sanitizers) -o $@ $^ $(call setting,LDFLAGS) -L$(libfrr) -Wl,-rpath,$(libfrr) \
		-Wl,-rpath,$(CURDIR)/build/libyang/lib -lfrr -lyang -ljson-c -lz $(call setting,I2RSD_LIBS)

-include $(objects:.o=.d) $(wildcard $(out)/tests/fuzz/fuzz_*.d)
