"""x"""

from typing import Literal

MethodWants = Literal["keep", "rework", "new"] | None
