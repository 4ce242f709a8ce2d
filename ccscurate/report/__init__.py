"""HTML reports. Each module turns one kind of result into a `page.Page`; one template gives all one look. Private."""
