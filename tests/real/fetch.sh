#!/usr/bin/env bash
# Puts into the folder in $1 what the real stacks need and should not be installed: ser2net would start a service, and
# a kernel would change how this computer boots. What is already there is kept.
set -euo pipefail

CONTROLLER=iobroker.iiyama-prolite@0.1.6
# In the order in which they load.
MODULES=(usb-common usbcore usbmon uhci-hcd xhci-hcd xhci-pci usbserial ftdi_sio)

# unpack PACKAGE [PATTERN...] extracts a Debian package, or the files of it that match, into the current folder.
unpack() {
    apt-get download -qq -o APT::Sandbox::User=root "$1" || { apt-get update -qq && apt-get download -qq "$1"; }
    dpkg-deb --fsys-tarfile ./*.deb | tar -x --wildcards "${@:2}"
    rm ./*.deb
}

fetch_ser2net() {
    unpack ser2net '*/sbin/ser2net'
    mv usr/sbin/ser2net .
}

fetch_busybox() {
    unpack busybox-static '*/bin/busybox'
    find . -mindepth 2 -name busybox -exec mv {} . \;
}

fetch_kernel() {
    local package patterns=("${MODULES[@]/#/*/}")
    package=$(apt-cache depends linux-image-amd64 | awk '$1 == "Depends:" { print $2; exit }')
    unpack "${package:?apt knows no linux-image-amd64}" '*/vmlinuz-*' "${patterns[@]/%/.ko*}"
    find . -name '*.ko.xz' -exec xz -d {} +
    find . -mindepth 2 -name '*.ko' -exec mv {} . \;
    find . -name 'vmlinuz-*' -exec mv {} vmlinuz \;
    printf '%s\n' "${MODULES[@]}" >modules
}

fetch_controller() {
    npm install --prefix . --ignore-scripts --omit=peer --no-audit --no-fund --loglevel=error "$CONTROLLER" >/dev/null
}

mkdir -p "$1"
cd "$1"
for part in ser2net busybox kernel controller; do
    [[ ! -d $part ]] || continue
    echo "fetching $part"
    rm -rf unfinished
    mkdir unfinished
    cd unfinished
    "fetch_$part"
    cd ..
    mv unfinished "$part"
done
