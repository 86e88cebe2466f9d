"""Fire risk inside buildings (paragraphs 39 to 49). It does not depend on the fires outdoors."""
