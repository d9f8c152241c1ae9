"""The canvas, with the controls for what shades it and the read-out under the mouse."""

import numpy as np
from PySide6.QtCore import QPointF, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from windstudio.io.tables import turbine_rows
from windstudio.studies.maps import MapGrid
from windstudio.ui.canvas.legends import Scale, paint_label
from windstudio.ui.canvas.painting import Shading, pen
from windstudio.ui.canvas.placement import Placement
from windstudio.ui.canvas.view import Canvas
from windstudio.ui.models.live import Live
from windstudio.ui.models.session import Session
from windstudio.ui.plots.colour_maps import coloured
from windstudio.ui.plots.exporting import export_button
from windstudio.ui.theme import DARK, SPACE, colours, faded
from windstudio.ui.widgets.basics import (
    Choice,
    ElidedLabel,
    column,
    holding,
    icon_button,
    label,
    row,
    tip,
)

_FIELD_PIXELS = 70_000
_BLAMED = 4


def _spin(name: str, unit: str, value: float, top: float, decimals: int) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setAccessibleName(name)
    box.setSuffix(unit)
    box.setDecimals(decimals)
    box.setRange(0, top)
    box.setValue(value)
    return box


class MapPanel(QWidget):
    def __init__(self, session: Session, live: Live) -> None:
        super().__init__()
        self._session, self._live = session, live
        self.canvas = Canvas(session, live)
        self.shade = Choice(
            "Shade the map by",
            [("none", "Nothing"), ("wakes", "Wakes"), ("placement", "Best spots")],
        )
        self.direction = _spin("Wind direction", "°", live.extras.direction_deg, 359.9, 1)
        self.direction.setWrapping(True)
        self.speed = _spin("Wind speed", " m/s", live.extras.speed_ms, 40, 1)
        self.speed.setMinimum(0.5)
        self._wind = holding(
            row(
                label("from", "muted"),
                self.direction,
                label("at", "muted"),
                self.speed,
                gap=SPACE // 2,
            )
        )
        self.placement = Placement(self.canvas)
        self.ghost = QCheckBox("Baseline")
        self.ghost.setToolTip(tip("Show where the baseline's turbines stand."))
        self._readout = ElidedLabel(role="muted")
        self._pointer: QPointF | None = None
        bar = row(
            label("Shade", "muted"),
            self.shade,
            self._wind,
            self.placement,
            self.ghost,
            (self._readout, 1),
            icon_button("fit-to-screen-outline", "Fit the site in view (F)", self.canvas.fit),
            export_button(self.canvas, lambda: session.project.name, self.canvas.paint, self._rows),
            margin=SPACE // 2,
        )
        self.setLayout(column(bar, (self.canvas, 1), gap=0))
        self._calm = QTimer(self, singleShot=True, interval=60)
        self._calm.timeout.connect(self._request)
        self.canvas.view_changed.connect(self._calm.start)
        self.canvas.pointed.connect(self._point)
        self.canvas.decorations.insert(0, self._paint_blame)  # under the best spot's label
        for signal in (
            self.shade.currentIndexChanged,
            self.direction.valueChanged,
            self.speed.valueChanged,
        ):
            signal.connect(self._request)
        self.ghost.toggled.connect(self._show_ghosts)
        session.edited.connect(self._show_ghosts)
        session.overlay_changed.connect(self._show_ghosts)
        live.updated.connect(self._show_field)
        self._request()

    def show_wakes_from(self, direction_deg: float) -> None:
        self.direction.setValue(direction_deg)
        self.shade.choose("wakes")

    def go_to_best_spot(self) -> None:
        """The first press shows the map, if it is not shown."""
        self.shade.choose("placement")
        self.placement.go_to_best()

    def _rows(self) -> list[list[str | float]]:
        snapshot = self._live.fitting
        return turbine_rows(self._session.shown, snapshot.result if snapshot else None)

    def _request(self) -> None:
        wakes = self.shade.currentData() == "wakes"
        self._wind.setVisible(wakes)
        self._readout.clear()
        self.placement.set_active(self.shade.currentData() == "placement")
        grid = MapGrid.over(*self.canvas.view.bounds, _FIELD_PIXELS) if wakes else None
        self._live.want(
            direction_deg=self.direction.value(), speed_ms=self.speed.value(), field_grid=grid
        )

    def _show_field(self) -> None:
        if self.placement.active:
            return
        field, extras = self._live.snapshot.field_ms, self._live.snapshot.extras
        self.canvas.shading = None
        if field is not None and extras.field_grid:
            colour_map = "wake on dark" if colours() is DARK else "wake"
            scale = Scale("Wind (m/s)", extras.speed_ms / 2, extras.speed_ms, colour_map)
            self.canvas.shading = Shading(
                coloured(field, scale.low, scale.high, colour_map), extras.field_grid, scale
            )

    def _show_ghosts(self) -> None:
        project = self._session.project
        self.ghost.setEnabled(project.baseline is not None)
        ghosts = (
            [("Baseline", project.baseline)] if project.baseline and self.ghost.isChecked() else []
        )
        self.canvas.ghosts = ghosts + [
            (v.name, v.layout) for v in project.variants if v.name in self._session.overlaid
        ]
        self.canvas.update()

    def _point(self, point: QPointF | None) -> None:
        self._pointer = point
        self._live.want(hovered=None if point is None else self.canvas.turbine_at(point))
        if point is None:
            self._readout.clear()
            return
        x_m, y_m = self.canvas.view.ground(point)
        value, snapshot = self.placement.reading(x_m, y_m), self._live.snapshot
        grid = snapshot.extras.field_grid
        if snapshot.field_ms is not None and grid and (pixel := grid.pixel_at(x_m, y_m)):
            value = f"{snapshot.field_ms[pixel]:.2f} m/s"
        self._readout.setText(f"{value}  {x_m:.0f} E, {y_m:.0f} N".strip())

    def _paint_blame(self, painter: QPainter) -> None:
        """Lines from the turbines that cost the hovered one most, and how much."""
        snapshot, hovered = self._live.fitting, self._live.extras.hovered
        if (
            not snapshot
            or not snapshot.result
            or snapshot.blame_gwh is None
            or self._pointer is None
        ):
            return
        if hovered is None or hovered != snapshot.extras.hovered:
            return
        layout, view, lost = snapshot.project.layout, self.canvas.view, snapshot.blame_gwh
        result = snapshot.result
        lines = [
            f"{layout.names[hovered]}: {result.turbine_aep_gwh[hovered]:.3f} GWh, wake loss "
            f"{100 * result.turbine_loss[hovered]:.1f} %"
        ]
        here = view.point(layout.x_m[hovered], layout.y_m[hovered])
        for other in np.argsort(-lost)[:12]:
            if lost[other] > max(0.03 * lost.max(), 1e-6):
                painter.setPen(
                    pen(faded(colours().series[4], 0.75), 0.5 + 4.5 * lost[other] / lost.max())
                )
                painter.drawLine(view.point(layout.x_m[other], layout.y_m[other]), here)
                lines.append(f"{layout.names[other]} takes {1000 * lost[other]:.1f} MWh")
        paint_label(
            painter,
            view.area,
            self._pointer + QPointF(20, 20),
            "\n".join(lines[: _BLAMED + 1]),
            colours(),
        )
