"""Names as people write them."""

import re
import unicodedata


def plain_name(name: str) -> str:
    """A header without its case, accents and spacing: ` Días de mora` is `dias_de_mora`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\s_\-]+", "_", letters.casefold().strip("\ufeff").strip())
