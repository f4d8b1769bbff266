#!/usr/bin/env bash
# pack.sh FOLDER LIBRARIES FILE...: fills FOLDER with the files and all that goes with them, and zips it.
set -euo pipefail
folder=$1 libraries=$2
shift 2

rm -rf "$folder" "$folder.zip"
mkdir -p "$folder/licences"
cp "$@" captures/commissioning.pcap "$folder"
cp windows/guide.txt "$folder/README.txt"
# Whole folders, so that a new page, dialect or example needs no change here. Windows cannot use scripts or man pages.
for part in README.md docs dialects log-formats examples captures; do
    [[ ! -e $part ]] ||
        find "$part" -type f ! -name '*.sh' ! -name CMakeLists.txt ! -path 'docs/man/*' -exec cp --parents -t "$folder" {} +
done
x86_64-w64-mingw32-strip "$folder"/*.exe

cp "$libraries"/licences/* /usr/share/common-licenses/{LGPL-2.1,GPL-3} "$folder/licences"
cp LICENSE "$folder/licences/sicpscope-GPL-2"
cp /usr/share/doc/libz-mingw-w64-dev/copyright "$folder/licences/zlib"
cp /usr/share/doc/mingw-w64-common/copyright "$folder/licences/mingw-w64"
cp /usr/share/doc/gcc-mingw-w64-base/copyright "$folder/licences/gcc-runtime"
for file in "$folder"/licences/*; do
    [[ $file == *.txt ]] || mv "$file" "$file.txt"
done
sed -i 's/$/\r/' "$folder/README.txt" "$folder"/licences/*

cd "$folder/.."
cmake -E tar cf "$folder.zip" --format=zip "${folder##*/}"
echo "run: made $folder.zip"
