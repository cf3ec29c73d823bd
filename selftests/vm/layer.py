# SPDX-License-Identifier: GPL-2.0
"""The files that a guest keeps in memory, on top of the host's.

Every guest gets its modules this way. One that counts instructions also gets the programs that
tests use: while it waits for the host to serve a file it is idle, so its clock leaps ahead and
timeouts fire.
"""

import io
import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

from qemu import Machine, find_program

MODULE = "/usr/lib/modules/rio.ko"
PRELOAD = Path(__file__).with_name("preload.txt")


class Layer:
    def __init__(self, archive: tarfile.TarFile) -> None:
        self.archive = archive
        self.added: set[Path] = set()
        self.programs: list[Path] = []

    def add_entry(self, path: Path, kind: bytes, data: bytes = b"", link: str = "") -> None:
        """Adds something that the host does not have."""
        entry = tarfile.TarInfo(str(path).lstrip("/"))
        entry.type, entry.size, entry.linkname = kind, len(data), link
        self.archive.addfile(entry, io.BytesIO(data))

    def add(self, path: Path) -> None:
        """Adds a file of the host's, and every folder and link on the way to it."""
        if path == path.parent or not path.exists():
            return
        self.add(path.parent)
        path = Path(os.path.normpath(path.parent.resolve() / path.name))
        if path in self.added or path == path.parent:
            return
        self.added.add(path)
        self.archive.add(path, recursive=False)
        if path.is_symlink():
            self.add(path.parent / path.readlink())
        elif path.is_file() and (os.access(path, os.X_OK) or ".so" in path.suffixes):
            self.programs.append(path)

    def add_tree(self, path: Path) -> None:
        for each in [path, *path.rglob("*")]:
            self.add(each)

    def add_libraries(self) -> None:
        listing = subprocess.run(["ldd", *self.programs], capture_output=True, text=True).stdout
        for library in set(re.findall(r"(/\S+) \(0x", listing)):
            self.add(Path(library))


def add_modules(layer: Layer, machine: Machine, module: Path) -> list[str]:
    """Lets modprobe find the guest kernel's modules and ours. Returns those that ours needs."""
    needs = subprocess.check_output([find_program("modinfo"), "-F", "depends", module], text=True)
    names = needs.replace(",", " ").split()
    load = f"modprobe -a {' '.join(names)} && " if names else ""
    rules = f"install rio {load}insmod {MODULE} $CMDLINE_OPTS\nremove rio rmmod rio\n"
    layer.add_entry(Path("/etc/modprobe.d/rio.conf"), tarfile.REGTYPE, rules.encode())
    layer.add_entry(Path(MODULE), tarfile.REGTYPE, module.read_bytes())
    layer.add_entry(Path(MODULE).with_name(machine.release), tarfile.SYMTYPE,
                    link=str(machine.kernel / "lib/modules" / machine.release))
    return names


def add_preloads(layer: Layer, machine: Machine, modules: list[str], paths: list[Path]) -> None:
    search = "/usr/sbin:/usr/bin:/sbin:/bin"
    for word in re.sub("#.*", "", PRELOAD.read_text()).split():
        if word.endswith(".ko"):
            modules = [*modules, word.removesuffix(".ko")]
        elif found := word if word.startswith("/") else shutil.which(word, path=search):
            layer.add_tree(Path(found))
    indexes = (machine.kernel / "lib/modules" / machine.release).glob("modules.*")
    for path in *paths, *machine.modules(modules), *(i for i in indexes if i.suffix == ".bin"):
        layer.add_tree(path)
    layer.add_libraries()


def write(path: Path, machine: Machine, module: Path, preload: list[Path]) -> None:
    with tarfile.open(path, "w", format=tarfile.GNU_FORMAT) as archive:
        layer = Layer(archive)
        modules = add_modules(layer, machine, module)
        if machine.icount:
            add_preloads(layer, machine, modules, preload)
