"""What fills a screen with no automation: sources, live lines, pages and their pictures."""
