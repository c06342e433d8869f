"""The models behind the book *Predators, Prey and Behaviour*, one package a study."""

import sys as _sys

from predprey import _moved

_sys.meta_path.append(_moved.MovedModules())
