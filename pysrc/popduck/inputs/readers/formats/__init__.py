"""File formats. Each is recognised by its content, so a wrong extension does no harm."""
