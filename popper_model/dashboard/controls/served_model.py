"""The file that `popper serve --model` names. The page reads it again for each Reset."""

import contextlib
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from ...experiments.user_models import fingerprint
from ...experiments.user_models.loading import load_model, split_argument
from ...experiments.user_models.model_spec import ModelSpec, spec_of
from ...inputs.files import user_path


@dataclass(frozen=True)
class ServedModel:
    """If a worker process dies, its pages go on from the copy of the version that they ran."""

    argument: str  # FILE.py or FILE.py:Class
    copies: Path | None = None  # a folder that outlives the workers

    @property
    def path(self) -> Path:
        return user_path(split_argument(self.argument)[0]).resolve()

    def read(self, version: str = "") -> ModelSpec:
        """Read the file as it is now, or else the copy of an earlier version."""
        argument = self.argument
        if self.copies and version.isalnum() and (self.copies / version).is_dir():
            argument = str(self.copies / version / self.name)
        user_class = load_model(argument)
        spec = replace(spec_of(user_class), files=fingerprint.files_of(user_class))
        self._keep_copy(spec)
        return spec

    def changed_files(self, spec: ModelSpec) -> list[str]:
        """List the files that have been edited since this version was read."""
        return fingerprint.changed(dict(spec.files), str(self.path.parent))

    @property
    def name(self) -> str:
        class_name = split_argument(self.argument)[1]
        return f"{self.path.name}:{class_name}" if class_name else self.path.name

    def _keep_copy(self, spec: ModelSpec) -> None:
        if self.copies is None or (self.copies / spec.version).exists():
            return
        with contextlib.suppress(OSError):  # another worker may be making the same copy
            folder = Path(tempfile.mkdtemp(dir=self.copies))
            for name in fingerprint.names_beside(spec.files):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(self.path.parent / name, folder / name)
            folder.rename(self.copies / spec.version)
