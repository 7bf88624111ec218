"""Widgets, dialogs and colours that every part uses."""
