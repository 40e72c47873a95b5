"""acutance sharpen"""

from typing import Annotated, Any

from acutance.cli import _options as option
from acutance.cli._batch import Batch
from acutance.cli._help import Help
from acutance.cli._reporting import file_job

HELP = Help(
    {
        "A photo or a video, with nothing to set": "sharpen clip.mp4 -o sharp.mp4",
        "Small or old video, for a television": "sharpen tape.dv -o tv.mp4 --fit 1080p",
        "A folder and all that is in it": "sharpen photos -o sharpened",
    },
    {
        "Main options": "--output --filter --fit --scale --compare --overwrite",
        **option.FILE_GROUPS,
        "Reading a video": "--start --duration --fps --fields --salvage",
    },
)


def sharpen(
    inputs: option.Inputs,
    output: Annotated[str, option.OUTPUT],
    filters: option.Filters = None,
    scale: option.Scale = 1,
    fit: option.Fit = None,
    compare: option.Compare = False,
    lossless: option.Lossless = False,
    codec: option.Codec = None,
    crf: option.Crf = None,
    preset: option.Preset = None,
    start: option.Start = None,
    duration: option.Duration = None,
    fps: option.Fps = None,
    pixel_format: option.PixelFormat = None,
    fields: option.Fields = None,
    salvage: option.Salvage = False,
    bits: option.Bits = None,
    range: option.Range = None,
    channels: option.Channels = None,
    overwrite: option.Overwrite = False,
    format: option.Format = None,
    jobs: option.Jobs = None,
    scheduler: option.Scheduler = None,
) -> None:
    """Sharpen videos and stills, and change nothing else.

    With --start, and a still as the output, it writes that one frame of a video.
    """
    from acutance.files import operation_and_encoding, path_or_pipe, process
    from acutance.files.batch import Sharpening

    filter = option.chosen_filter(filters)
    encoding: dict[str, Any] = {
        "lossless": lossless,
        "codec": codec,
        "crf": crf,
        "preset": preset,
        "start": start,
        "duration": duration,
        "compare": compare,
        "scale": scale,
        "fit": fit,
        "fields": fields,
        "fps": fps,
        "pixel_format": pixel_format,
        "salvage": salvage,
        "bits": bits,
        "range": range,
        "channels": channels,
    }
    batch = Batch(inputs, output, format, jobs, scheduler, overwrite)
    if batch.is_wanted():
        work = Sharpening(*operation_and_encoding(filter, encoding))
        batch.run("Sharpening", work, work.encoding)
        return
    source, target = path_or_pipe("input", inputs[0]), path_or_pipe("output", output)
    with batch.for_one_video() as executor, file_job("Sharpening", source, target) as job:
        job.summary = process(
            inputs[0],
            output,
            filter,
            overwrite=overwrite,
            progress=job.progress,
            executor=executor,
            jobs=jobs if executor else None,
            **encoding,
        )
