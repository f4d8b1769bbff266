target_sources(sicp_common PRIVATE chip.c copies.c descriptors.c ftdi.c port.c transfer.c usb.c)
