# SPDX-License-Identifier: GPL-2.0-or-later
#
# The counterpart of debian/. "make rpm" gathers the three sources.

%global frr_version 10.3
%global i2rsd_version 0.1.0

# Debian's rpm lacks this macro.
%{!?python3_sitelib:%global python3_sitelib /usr/lib/python3/dist-packages}

# The libraries are private, and found through the programs' run path.
%global __provides_exclude_from ^%{_libdir}/frr/.*$
%global __requires_exclude ^lib(frr|mgmt_be_nb).*$

# Built as Debian builds it, without link-time optimisation.
%global _lto_cflags %{nil}

# It has the name of FRR's own package, and so upgrades that in place. The epoch keeps a newer FRR,
# without i2rsd, from counting as an upgrade.
Name:           frr
Epoch:          1
Version:        %{frr_version}+i2rsd%{i2rsd_version}
Release:        1%{?dist}
Summary:        FRRouting with i2rsd, which lets a controller program the RIB
License:        GPL-2.0-or-later AND BSD-2-Clause
Source0:        i2rsd-%{i2rsd_version}.tar.xz
Source1:        frr.tar.gz
Source2:        ietf-yang.tar.gz

BuildRequires:  autoconf automake bison flex gcc gcc-c++ libtool make patch pkgconfig rsync
BuildRequires:  c-ares-devel elfutils-libelf-devel json-c-devel libcap-devel libmnl-devel
BuildRequires:  librtr-devel libssh-devel libunwind-devel net-snmp-devel nftables-devel
BuildRequires:  openssl-devel pam-devel pcre2-devel readline-devel zlib-devel
BuildRequires:  grpc-devel grpc-plugins protobuf-c-devel protobuf-compiler protobuf-devel
BuildRequires:  libyang-devel >= 3.12
BuildRequires:  python3-devel python3-sphinx
Requires:       iproute logrotate lsof python3-grpcio python3-protobuf python3-tqdm
Requires(post): shadow-utils

Provides:       i2rsd = %{i2rsd_version}
%define absorbs() Provides: %1 = %{epoch}:%{version}\
Obsoletes: %1 < %{epoch}:%{version}
%absorbs frr-grpc
%absorbs frr-pythontools
%absorbs frr-rpki
%absorbs frr-rpki-rtrlib
%absorbs frr-snmp

%description
i2rsd serves the IETF's RIB models (RFC 8431, RFC 8349 and RFC 9403) over gRPC
and in vtysh. It needs changes to FRR's library, so this package has all of
FRR: the daemons, vtysh, the reload script, and the modules for gRPC, RPKI,
SNMP, BMP and FPM. The client i2rsctl and its Python package come with it.

%prep
%setup -q -n i2rsd-%{i2rsd_version}
mkdir ietf-yang
tar -xf %{SOURCE2} -C ietf-yang

%build
%set_build_flags
mkdir build
cd build
../configure --libdir=%{_libdir} --docdir=%{_docdir}/frr --enable-all-daemons \
	--with-frr-source=%{SOURCE1} --with-ietf-yang=../ietf-yang --with-cache-dir=cache \
	FRR_CONFIGURE_FLAGS='--enable-fpm --enable-rpki --enable-snmp --with-libpam' \
	$I2RSD_CONFIGURE_FLAGS
%make_build

%install
%set_build_flags
%make_build -C build install-package DESTDIR=%{buildroot} pythondir=%{python3_sitelib}
install -D -m 0644 -t %{buildroot}/usr/lib/systemd/system build/obj/tools/frr*.service
cd %{buildroot}/etc/frr && touch daemons frr.conf vtysh.conf

# A restart interrupts forwarding, so the operator chooses its time.
%post
/usr/lib/frr/setup-system
[ ! -d /run/systemd/system ] || systemctl daemon-reload || :

%preun
[ $1 != 0 ] || [ ! -d /run/systemd/system ] || systemctl disable --now frr.service || :

%files
%license COPYING build/frr/doc/licenses
%doc %{_docdir}/frr/
# setup-system makes these. Listing them keeps rpm from moving them aside when another FRR goes.
%ghost %dir %verify(not user group mode) /etc/frr
%ghost %config(noreplace) %verify(not user group mode) /etc/frr/daemons
%ghost %config(noreplace) %verify(not user group mode) /etc/frr/frr.conf
%ghost %config(noreplace) %verify(not user group mode) /etc/frr/vtysh.conf
%config(noreplace) /etc/frr/support_bundle_commands.conf
%config(noreplace) /etc/iproute2/rt_protos.d/frr.conf
%config(noreplace) /etc/logrotate.d/frr
%config(noreplace) /etc/pam.d/frr
%config(noreplace) /etc/rsyslog.d/45-frr.conf
%{_bindir}/i2rsctl
%{_bindir}/mtracebis
%{_bindir}/vtysh
/usr/lib/frr/
%if "%{_libdir}" != "/usr/lib"
%{_libdir}/frr/
%endif
%{python3_sitelib}/i2rs/
/usr/lib/sysctl.d/50-i2rsd.conf
/usr/lib/systemd/system/frr.service
/usr/lib/systemd/system/frr@.service
/usr/lib/tmpfiles.d/frr.conf
%{_datadir}/frr/
%{_datadir}/yang/*.yang
%{_mandir}/man[18]/*
