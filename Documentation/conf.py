# SPDX-License-Identifier: GPL-2.0
"""Sphinx settings for the manual."""

project = "rio"
highlight_language = "none"
html_show_copyright = False
