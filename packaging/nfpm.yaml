# The Debian package. packaging/build runs nfpm in a folder that holds what it
# has made, beside a link to this one.
name: markspace
version: ${VERSION}
arch: ${ARCH}
section: hamradio
priority: optional
maintainer: ${MAINTAINER}
license: MIT
description: |
  TNC and RTTY terminal unit in software
  markspace stands where a hardware TNC or terminal unit stood: radio audio on
  one side, a serial port on the other. It receives and sends RTTY, ASCII, CW,
  PSK31 and packet at 300, 1200 and 9600 Bd. Programs attach through a pty, TCP
  or a serial port, and speak text, KISS, AGWPE or the commands of a TNC-2.
depends:
  - adduser
  - libc6 (>= ${GLIBC})
recommends:
  - libasound2 | libasound2t64
suggests:
  - ffmpeg
  - libhamlib-utils
  - libpulse0
umask: 0o022

contents:
  - { src: markspace, dst: /usr/bin/markspace }
  - { src: markspace.1.gz, dst: /usr/share/man/man1/markspace.1.gz }
  - { src: completion/markspace.bash, dst: /usr/share/bash-completion/completions/markspace }
  - { src: completion/markspace.zsh, dst: /usr/share/zsh/vendor-completions/_markspace }
  - { src: completion/markspace.fish, dst: /usr/share/fish/vendor_completions.d/markspace.fish }
  - { src: markspace.toml, dst: /usr/share/markspace/markspace.toml }
  - { src: packaging/markspace.service, dst: /lib/systemd/system/markspace.service }
  - { src: packaging/markspace.rules, dst: /lib/udev/rules.d/60-markspace.rules }
  - { src: docs, dst: /usr/share/doc/markspace, type: tree }
  - { src: copyright, dst: /usr/share/doc/markspace/copyright }
  - { src: changelog.gz, dst: /usr/share/doc/markspace/changelog.gz }

scripts:
  preinstall: packaging/debian/preinst
  postinstall: packaging/debian/postinst
  preremove: packaging/debian/prerm
  postremove: packaging/debian/postrm
