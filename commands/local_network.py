"""This machine's address on the network of the room, for `mitooshi serve --share`."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, ip_network

import psutil  # type: ignore[import-untyped]

from mitooshi.errors import InputError
from mitooshi.locales import message

_LOCAL = tuple(map(ip_network, ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")))
# Containers, virtual machines and VPNs, as Linux, macOS and Windows name them.
_VIRTUAL = re.compile(
    r"docker|br-|virbr|veth|vmnet|vmware|vbox|virtualbox|lx[cd]|cni|podman"
    r"|u?tun|tap|wg|ppp|tailscale|zt|.*vpn",
    re.IGNORECASE,
)
_WIRELESS = re.compile(r"wl|wi-?fi|en0$", re.IGNORECASE)


@dataclass(frozen=True)
class Interface:
    name: str
    address: IPv4Address

    def __str__(self) -> str:
        return f"{self.address} ({self.name})"


def interfaces() -> list[Interface]:
    """Those that are up, other than loopback. Nothing is sent to find them."""
    states = psutil.net_if_stats()
    found = [
        Interface(name, IPv4Address(entry.address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
    ]
    return [interface for interface in found if not interface.address.is_loopback]


def room_interface(found: list[Interface], named: str | None = None) -> Interface:
    """Wi-Fi first, since phones are there. A public or virtual address has to be named."""
    if named is None:
        fitting = [
            interface
            for interface in found
            if any(interface.address in network for network in _LOCAL)
            and not _VIRTUAL.match(interface.name)
        ]
    else:
        fitting = [interface for interface in found if str(interface.address) == named]
    if fitting:
        return min(fitting, key=lambda interface: not _WIRELESS.match(interface.name))
    if not found:
        raise InputError(message("share.no_network"))
    key = "share.no_local_address" if named is None else "share.not_ours"
    raise InputError(message(key, host=named, known=list(map(str, found))))
