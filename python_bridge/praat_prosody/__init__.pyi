# Written by `python -m tools.write_stub` from the options' declarations. Do not edit.
from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any, Literal

import parselmouth

from .results import CorpusResult, EvaluationResult, TrainingResult
from .analyses.fujisaki.model import AccentCommand as AccentCommand
from .results import Alignment as Alignment
from .analyses.fujisaki.editable import Commands as Commands
from .analyses.fujisaki.model import PhraseCommand as PhraseCommand
from .errors import ProsodyError as ProsodyError
from .results import Result as Result

__all__ = ['AccentCommand', 'Alignment', 'Commands', 'PhraseCommand', 'ProsodyError', 'Result', '__version__', 'align', 'analyse', 'analyse_corpus', 'evaluate', 'train']
__version__: str

def align(
    sound: str | PathLike[str] | parselmouth.Sound,
    textgrid: Any = None,
    *,
    language: str | None = None,
    text: str | None = None,
    transcript: str | PathLike[str] | None = None,
    transcript_tier: str | int | None = None,
    transcript_marks: Literal['plain', 'jefferson', 'gat2', 'dubois', 'chat'] | None = None,
    pronunciations: str | PathLike[str] | None = None,
    refine_words: bool = False,
    keep_word_times: bool = False,
    transcribe: bool = False,
    words_tier: str | int | None = None,
    speaker: str | None = None,
    channel: int | None = None,
    encoding: str | None = None,
    repair_textgrid: bool = False,
    start_time: float | None = None,
    end_time: float | None = None,
    existing_tiers: Literal['add', 'fill', 'replace', 'keep'] = 'add',
    whisper_model: str = 'openai/whisper-small',
) -> Alignment:
    """Make tiers of words, syllables and phones from a recording and its transcript.

    `sound` and `textgrid` are as for `analyse`, and neither is changed. The transcript is `text`, or the file
    `transcript`, or a tier of utterances, or a file beside the sound. Bad input raises `ProsodyError`.

    >>> aligned = align("talk.wav", text="Good morning, everyone.", language="en")
    >>> analyse("talk.wav", aligned.textgrid)

    Keywords:
        language: the transcript's language: an ISO 639 code such as en, nl or zh, or eSpeak's name for it; or ipa,
            or spelling
        text: what was said, in the time range if there is one
        transcript: text, a table, subtitles, a recogniser's JSON, ELAN or CHAT; or a folder of them (default:
            beside the sound)
        transcript_tier: the tier of utterances, by name or number; one per speaker, separated by commas; or "none"
        transcript_marks: the convention of the transcript's marks (default: told from the text)
        pronunciations: your own list, with a word and its phones in IPA or ARPAbet on each line
        refine_words: take the word tier's times as rough ones, and align its words into new tiers
        keep_word_times: keep the times of the word tier or of Whisper's words, and find only syllables and phones
        transcribe: where there is no text, have Whisper recognise it; and detect the language, unless it is given
        words_tier: the word tier, by name or number, or "none"
        speaker: use this speaker's tiers ("NAME - words") and ignore the voice outside them
        channel: the channel to analyse (default: the loudest)
        encoding: the code page of text files that are not Unicode
        repair_textgrid: in the result's copy of the TextGrid, make room for labels that overlap or have no length;
            list each change
        start_time: analyse from this time on
        end_time: analyse up to this time
        existing_tiers: if the TextGrid has result tiers: add new ones (pbi-2), fill them where the time range is
            still empty, replace them in the time range, or keep them and make the tables, contours and plots from
            them
        whisper_model: the model for --transcribe and the methods whisper: its name on the Hugging Face hub, or its
            folder
    """

def analyse(
    sound: str | PathLike[str] | parselmouth.Sound,
    textgrid: Any = None,
    *,
    only: str | Sequence[str] | None = None,
    also: str | Sequence[str] | None = None,
    start_time: float | None = None,
    end_time: float | None = None,
    existing_tiers: Literal['add', 'fill', 'replace', 'keep'] = 'add',
    doubts_per_minute: int = 12,
    name_tiers_by_speaker: bool = False,
    words_tier: str | int | None = None,
    syllables_tier: str | int | None = None,
    phones_tier: str | int | None = None,
    speaker: str | None = None,
    all_speakers: bool = False,
    channel: int | None = None,
    pitch: str | PathLike[str] | parselmouth.Data | None = None,
    encoding: str | None = None,
    repair_textgrid: bool = False,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    pitch_method: Literal['combined', 'autocorrelation', 'praat'] | None = None,
    language: str | None = None,
    text: str | None = None,
    transcript: str | PathLike[str] | None = None,
    transcript_tier: str | int | None = None,
    transcript_marks: Literal['plain', 'jefferson', 'gat2', 'dubois', 'chat'] | None = None,
    pronunciations: str | PathLike[str] | None = None,
    refine_words: bool = False,
    keep_word_times: bool = False,
    transcribe: bool = False,
    japanese: bool = False,
    whisper_model: str = 'openai/whisper-small',
    word_cues: Literal['all', 'disfluencies', 'none'] = 'all',
    fillers: str | None = None,
    punctuation: bool = False,
    boundaries_method: Literal['cues', 'lowpass', 'lowpass-abs', 'whisper'] = 'cues',
    sensitivity: float = 0.5,
    lowpass_corner: float = 2.0,
    boundaries_model: str | PathLike[str] | None = None,
    fujisaki_method: Literal['search', 'derivative', 'tobi', 'linguistic', 'refit', 'render', 'other-reading'] = 'search',
    command_price: float = 1.0,
    alpha: float | None = None,
    beta: float | None = None,
    base_frequency: float | None = None,
    base_from: Literal['fit', 'minimum'] = 'fit',
    usual_ap: float | None = None,
    usual_aa: float | None = None,
    phrase_lead: float | None = None,
    negative_accents: bool = False,
    accent_ceiling: Literal['each', 'difference'] = 'each',
    tones_tier: str | int | None = None,
    tones_dialect: Literal['auto', 'tobi', 'gtobi', 'verbmobil', 'todi', 'j-tobi', 'k-tobi', 'sp-tobi'] = 'auto',
    tones_table: str | PathLike[str] | None = None,
    seed_from_auto_tones: bool = False,
    high_phrase_tone: Literal['command', 'none'] = 'command',
    breaks_tier: str | int | None = None,
    accent_phrases_tier: str | int | None = None,
    swallowed_accents: Literal['delete', 'keep'] = 'delete',
    pac: str | PathLike[str] | None = None,
    breaks_method: Literal['trees', 'kang', 'whisper'] = 'trees',
    breaks_model: str | PathLike[str] | None = None,
    break_index: Literal['likeliest', 'weighted'] = 'likeliest',
    ipo_method: Literal['network', 'polynomial', 'stylisation'] = 'network',
    ipo_model: str | PathLike[str] | None = None,
    ipo_inventory: str | PathLike[str] = 'german',
    ipo_grammar: Literal['bigram', 'none'] = 'bigram',
    ipo_check: Literal['contour', 'none'] = 'contour',
    close_copy_tolerance: float = 1.0,
    prominence_cues: Literal['all', 'acoustic'] = 'all',
    function_words: str | PathLike[str] | None = None,
    prominence_model: str | PathLike[str] | None = None,
    tones_rules: str | PathLike[str] | None = None,
    tones_model: str | PathLike[str] | None = None,
    sure_from: float = 0.4,
    measures_tier: str | int | None = None,
    contour_points: int = 10,
    shortest_pause: float = 0.25,
    write_syllables: bool = False,
    tunes: int | None = None,
    tunes_model: str | PathLike[str] | None = None,
    tunes_tier: str | int | None = None,
) -> Result:
    """Find the phrase boundaries, Fujisaki commands, break indices and IPO movements of one recording.

    `sound` is a file name or a `parselmouth.Sound`; `textgrid` is a file name, a `parselmouth.TextGrid` or a
    `tgt.TextGrid`. Neither is changed. `pitch` may also be a Parselmouth Pitch or PitchTier, and `only` a list.
    `also` names further analyses: prominence, tones, measures. Bad input raises `ProsodyError`.

    >>> result = analyse("talk.wav", "talk.TextGrid", only=["fujisaki"], alpha=2.0)
    >>> result.save("talk-analysed.TextGrid")

    Keywords:
        only: run only these, separated by commas: boundaries,fujisaki,breaks,ipo,prominence,tones,measures,tunes
        also: run these too, separated by commas: prominence,tones,measures,tunes
        start_time: analyse from this time on
        end_time: analyse up to this time
        existing_tiers: if the TextGrid has result tiers: add new ones (pbi-2), fill them where the time range is
            still empty, replace them in the time range, or keep them and make the tables, contours and plots from
            them
        doubts_per_minute: mark at most this many labels in prosody-doubts, the most doubtful; a shorter recording
            counts as a minute
        name_tiers_by_speaker: in a dialogue, name new tiers like "Anna - pbi", not pbi and pbi-2
        words_tier: the word tier, by name or number, or "none"
        syllables_tier: the syllable tier, by name or number, or "none"
        phones_tier: the phone tier, by name or number, or "none"
        speaker: use this speaker's tiers ("NAME - words") and ignore the voice outside them
        all_speakers: analyse every speaker of a dialogue, each with their own tiers ("NAME - words") or channel
        channel: the channel to analyse (default: the loudest)
        pitch: your own Pitch, PitchTier, .f0_ascii or .hz file in place of the tracker, or a folder of them
        encoding: the code page of text files that are not Unicode
        repair_textgrid: in the result's copy of the TextGrid, make room for labels that overlap or have no length;
            list each change
        pitch_floor: lowest F0 to look for (default: found from the recording)
        pitch_ceiling: highest F0 to look for (default: found from the recording)
        pitch_method: the F0 tracker: SwiftF0 and autocorrelation combined (the default), our autocorrelation alone,
            or plain Praat
        language: the transcript's language: an ISO 639 code such as en, nl or zh, or eSpeak's name for it; or ipa,
            or spelling
        text: what was said, in the time range if there is one
        transcript: text, a table, subtitles, a recogniser's JSON, ELAN or CHAT; or a folder of them (default:
            beside the sound)
        transcript_tier: the tier of utterances, by name or number; one per speaker, separated by commas; or "none"
        transcript_marks: the convention of the transcript's marks (default: told from the text)
        pronunciations: your own list, with a word and its phones in IPA or ARPAbet on each line
        refine_words: take the word tier's times as rough ones, and align its words into new tiers
        keep_word_times: keep the times of the word tier or of Whisper's words, and find only syllables and phones
        transcribe: where there is no text, have Whisper recognise it; and detect the language, unless it is given
        japanese: build the accent phrase tier from the transcript x.txt (needs the extra japanese)
        whisper_model: the model for --transcribe and the methods whisper: its name on the Hugging Face hub, or its
            folder
        word_cues: disfluencies: fillers, and broken and repeated words; all: also articles and the like, after
            which a pause is a hesitation; none: only the words' times
        fillers: how the word tier spells filled pauses, between commas (default: uh, um, euh, äh and others)
        punctuation: let the punctuation of the word tier, or else of the transcript, speak for or against a break
        boundaries_method: cues: a model of pauses, lengthening, F0 and energy; lowpass: Sakurai & Hirose; lowpass-
            abs: the same, checked by partial analysis-by-synthesis; whisper: cues, combined with where Whisper
            would punctuate
        sensitivity: higher finds more, and weaker, boundaries
        lowpass_corner: the filter's corner: the passband edge of Sakurai & Hirose's Table 1, or 7 as in their text
        boundaries_model: a model from `train boundaries`, for cues or whisper
        fujisaki_method: search: the best commands under priors, guided by any labels; derivative, linguistic:
            Hirose et al. without and with accent phrases; tobi: Mixdorff & Fujisaki; refit, render: start from, or
            keep, existing commands; other-reading: the next best commands beside the existing ones
        command_price: higher gives fewer commands, lower a closer fit (method search)
        alpha: fix alpha, in 1/s (default: 3, unless F0 tells another)
        beta: fix beta, in 1/s (default: 20, unless F0 tells another)
        base_frequency: fix Fb (default: fitted)
        base_from: expect Fb just under the lowest F0 (fit), or at it, as Mixdorff & Fujisaki do (minimum)
        usual_ap: the speaker's usual Ap (method search)
        usual_aa: the speaker's usual Aa (method search)
        phrase_lead: how long the speaker's phrase commands precede speech after a pause (method search)
        negative_accents: allow accent commands with a negative amplitude
        accent_ceiling: apply the 0.9 ceiling to each step response (equation 3) or to their difference (Mixdorff's
            tools)
        tones_tier: the ToBI tier, by name or number, or "none"
        tones_dialect: the convention of the tone labels
        tones_table: a table of further tone labels, or of changed ones
        seed_from_auto_tones: take the automatic tones, as they are corrected, in place of your own: for the fit and
            for intonemes
        high_phrase_tone: H- after a low tone starts an accent command, or none, as in Mixdorff & Fujisaki
        breaks_tier: the break index tier that goes with the tones, by name or number, or "none"
        accent_phrases_tier: the accent phrase tier, by name or number, or "none"
        swallowed_accents: what rule 1 of method linguistic does with a command inside one that it lengthens; Hirose
            et al. keep it
        pac: take the commands for refit or render from this .PAC file, or from a folder of them
        breaks_method: trees: the shipped model; kang: Kang et al.'s duration LDA from their published statistics;
            whisper: the shipped model or yours, combined with where Whisper would punctuate
        breaks_model: a model from `train breaks`, in place of trees or kang
        break_index: label the likeliest level, or Kang et al.'s weighted mean of the levels, rounded
        ipo_method: network: an HMM over a neural network; polynomial: Brindöpke et al.'s HMM over a polynomial
            classifier; stylisation: the close copy's lines matched to the inventory
        ipo_model: a model from `train ipo`, in place of any method
        ipo_inventory: german, dutch, or the file of another inventory
        ipo_grammar: which movements may follow which: as often as in training, or any
        ipo_check: contour: drop movements that cannot be heard, and add a missed last one; none: as in the paper
        close_copy_tolerance: how far the close copy may depart from F0, in semitones
        prominence_cues: all: pitch, duration, energy, and whether a word is a function word; acoustic: without the
            last
        function_words: your own table of function words, in place of the shipped ones
        prominence_model: a model from `train prominence`
        tones_rules: your own table of labelling rules, in place of those of --tones-dialect
        tones_model: a model from `train tones`, in place of the rules
        sure_from: an accent with less confidence is a bare *
        measures_tier: the interval tier to measure, by name or number (default: words, else syllables)
        contour_points: F0 is sampled this often in each interval
        shortest_pause: a shorter silence counts as speech in the rates, and as no pause
        write_syllables: add the syllables that the measures rest on, as the tier auto-syllables
        tunes: group the contours into this many kinds
        tunes_model: a model from `train tunes`, or from an earlier grouping
        tunes_tier: give each labelled interval of this tier a tune (default: the whole recording)
    """

def analyse_corpus(
    inputs: str | PathLike[str] | Iterable[str | PathLike[str]],
    output: str | PathLike[str] = 'prosody-results',
    *,
    options: str | PathLike[str] | None = None,
    textgrid: str | PathLike[str] | None = None,
    speaker_from: str | None = None,
    design: str | PathLike[str] | None = None,
    name_fields: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    tables: bool = False,
    pitch_tiers: bool = False,
    f0_ascii: bool = False,
    eaf: bool = False,
    plot: bool = False,
    plot_format: Literal['png', 'pdf'] = 'png',
    contours_by: str | None = None,
    report: bool = False,
    base_per_speaker: bool = False,
    per_speaker: bool = False,
    resume: bool = False,
    in_place: bool = False,
    overwrite: bool = False,
    only: str | Sequence[str] | None = None,
    also: str | Sequence[str] | None = None,
    start_time: float | None = None,
    end_time: float | None = None,
    existing_tiers: Literal['add', 'fill', 'replace', 'keep'] = 'add',
    doubts_per_minute: int = 12,
    name_tiers_by_speaker: bool = False,
    words_tier: str | int | None = None,
    syllables_tier: str | int | None = None,
    phones_tier: str | int | None = None,
    speaker: str | None = None,
    all_speakers: bool = False,
    channel: int | None = None,
    pitch: str | PathLike[str] | parselmouth.Data | None = None,
    encoding: str | None = None,
    repair_textgrid: bool = False,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    pitch_method: Literal['combined', 'autocorrelation', 'praat'] | None = None,
    language: str | None = None,
    text: str | None = None,
    transcript: str | PathLike[str] | None = None,
    transcript_tier: str | int | None = None,
    transcript_marks: Literal['plain', 'jefferson', 'gat2', 'dubois', 'chat'] | None = None,
    pronunciations: str | PathLike[str] | None = None,
    refine_words: bool = False,
    keep_word_times: bool = False,
    transcribe: bool = False,
    japanese: bool = False,
    whisper_model: str = 'openai/whisper-small',
    word_cues: Literal['all', 'disfluencies', 'none'] = 'all',
    fillers: str | None = None,
    punctuation: bool = False,
    boundaries_method: Literal['cues', 'lowpass', 'lowpass-abs', 'whisper'] = 'cues',
    sensitivity: float = 0.5,
    lowpass_corner: float = 2.0,
    boundaries_model: str | PathLike[str] | None = None,
    fujisaki_method: Literal['search', 'derivative', 'tobi', 'linguistic', 'refit', 'render', 'other-reading'] = 'search',
    command_price: float = 1.0,
    alpha: float | None = None,
    beta: float | None = None,
    base_frequency: float | None = None,
    base_from: Literal['fit', 'minimum'] = 'fit',
    usual_ap: float | None = None,
    usual_aa: float | None = None,
    phrase_lead: float | None = None,
    negative_accents: bool = False,
    accent_ceiling: Literal['each', 'difference'] = 'each',
    tones_tier: str | int | None = None,
    tones_dialect: Literal['auto', 'tobi', 'gtobi', 'verbmobil', 'todi', 'j-tobi', 'k-tobi', 'sp-tobi'] = 'auto',
    tones_table: str | PathLike[str] | None = None,
    seed_from_auto_tones: bool = False,
    high_phrase_tone: Literal['command', 'none'] = 'command',
    breaks_tier: str | int | None = None,
    accent_phrases_tier: str | int | None = None,
    swallowed_accents: Literal['delete', 'keep'] = 'delete',
    pac: str | PathLike[str] | None = None,
    breaks_method: Literal['trees', 'kang', 'whisper'] = 'trees',
    breaks_model: str | PathLike[str] | None = None,
    break_index: Literal['likeliest', 'weighted'] = 'likeliest',
    ipo_method: Literal['network', 'polynomial', 'stylisation'] = 'network',
    ipo_model: str | PathLike[str] | None = None,
    ipo_inventory: str | PathLike[str] = 'german',
    ipo_grammar: Literal['bigram', 'none'] = 'bigram',
    ipo_check: Literal['contour', 'none'] = 'contour',
    close_copy_tolerance: float = 1.0,
    prominence_cues: Literal['all', 'acoustic'] = 'all',
    function_words: str | PathLike[str] | None = None,
    prominence_model: str | PathLike[str] | None = None,
    tones_rules: str | PathLike[str] | None = None,
    tones_model: str | PathLike[str] | None = None,
    sure_from: float = 0.4,
    measures_tier: str | int | None = None,
    contour_points: int = 10,
    shortest_pause: float = 0.25,
    write_syllables: bool = False,
    tunes: int | None = None,
    tunes_model: str | PathLike[str] | None = None,
    tunes_tier: str | int | None = None,
) -> CorpusResult:
    """Analyse recordings or folders of them into the folder `output`, as `praat-prosody analyse` does.

    Each recording's TextGrid is picked up beside it. `options` is a TOML file or a run's record; keywords win over it.
    A recording that fails does not stop the rest: it is listed in the result's `failures`, and a warning names it.

    >>> corpus = analyse_corpus("recordings", "results", speaker_from="prefix", tables=True)
    >>> corpus.tables["commands"][0]["amplitude"]

    Keywords:
        textgrid: the TextGrid of a single recording, or a folder tree of them (default: beside the sound)
        speaker_from: tell each recording's speaker by its top folder (folder), by its name up to the first _ or -
            (prefix), by a column of the conditions, or by the first group of a regular expression; a speaker's
            short recordings then share a pitch range
        design: a spreadsheet (CSV or xlsx) with a row for each recording, whose columns go into the tables
        name_fields: the parts of the file names, such as speaker_condition_item, as columns of the tables
        jobs: how many recordings at a time (default: all cores)
        scheduler: run on this Dask cluster (needs the extra cluster)
        tables: write tidy CSV tables for the whole corpus
        pitch_tiers: write the model contour, its components and the IPO contours as PitchTiers
        f0_ascii: write F0 in Mixdorff's .f0_ascii format
        eaf: write x.eaf: a copy of your ELAN file, or a new one, with the results as further tiers
        plot: write a figure per recording
        plot_format: the figure's format
        contours_by: write the mean contours of each value of this column, or of several between commas, as PDF and
            CSV
        report: write report/index.html, with figures and resyntheses for review
        base_per_speaker: fit one Fb for all recordings of a speaker (see --speaker-from)
        per_speaker: learn Fb, alpha, beta, pitch range and timing from all recordings of a speaker (see --speaker-
            from)
        resume: analyse only the recordings whose results are missing or outdated
        in_place: add the tiers to the input TextGrids, and write the other files beside them
        overwrite: replace result files even if they were edited or come from elsewhere
        only: run only these, separated by commas: boundaries,fujisaki,breaks,ipo,prominence,tones,measures,tunes
        also: run these too, separated by commas: prominence,tones,measures,tunes
        start_time: analyse from this time on
        end_time: analyse up to this time
        existing_tiers: if the TextGrid has result tiers: add new ones (pbi-2), fill them where the time range is
            still empty, replace them in the time range, or keep them and make the tables, contours and plots from
            them
        doubts_per_minute: mark at most this many labels in prosody-doubts, the most doubtful; a shorter recording
            counts as a minute
        name_tiers_by_speaker: in a dialogue, name new tiers like "Anna - pbi", not pbi and pbi-2
        words_tier: the word tier, by name or number, or "none"
        syllables_tier: the syllable tier, by name or number, or "none"
        phones_tier: the phone tier, by name or number, or "none"
        speaker: use this speaker's tiers ("NAME - words") and ignore the voice outside them
        all_speakers: analyse every speaker of a dialogue, each with their own tiers ("NAME - words") or channel
        channel: the channel to analyse (default: the loudest)
        pitch: your own Pitch, PitchTier, .f0_ascii or .hz file in place of the tracker, or a folder of them
        encoding: the code page of text files that are not Unicode
        repair_textgrid: in the result's copy of the TextGrid, make room for labels that overlap or have no length;
            list each change
        pitch_floor: lowest F0 to look for (default: found from the recording)
        pitch_ceiling: highest F0 to look for (default: found from the recording)
        pitch_method: the F0 tracker: SwiftF0 and autocorrelation combined (the default), our autocorrelation alone,
            or plain Praat
        language: the transcript's language: an ISO 639 code such as en, nl or zh, or eSpeak's name for it; or ipa,
            or spelling
        text: what was said, in the time range if there is one
        transcript: text, a table, subtitles, a recogniser's JSON, ELAN or CHAT; or a folder of them (default:
            beside the sound)
        transcript_tier: the tier of utterances, by name or number; one per speaker, separated by commas; or "none"
        transcript_marks: the convention of the transcript's marks (default: told from the text)
        pronunciations: your own list, with a word and its phones in IPA or ARPAbet on each line
        refine_words: take the word tier's times as rough ones, and align its words into new tiers
        keep_word_times: keep the times of the word tier or of Whisper's words, and find only syllables and phones
        transcribe: where there is no text, have Whisper recognise it; and detect the language, unless it is given
        japanese: build the accent phrase tier from the transcript x.txt (needs the extra japanese)
        whisper_model: the model for --transcribe and the methods whisper: its name on the Hugging Face hub, or its
            folder
        word_cues: disfluencies: fillers, and broken and repeated words; all: also articles and the like, after
            which a pause is a hesitation; none: only the words' times
        fillers: how the word tier spells filled pauses, between commas (default: uh, um, euh, äh and others)
        punctuation: let the punctuation of the word tier, or else of the transcript, speak for or against a break
        boundaries_method: cues: a model of pauses, lengthening, F0 and energy; lowpass: Sakurai & Hirose; lowpass-
            abs: the same, checked by partial analysis-by-synthesis; whisper: cues, combined with where Whisper
            would punctuate
        sensitivity: higher finds more, and weaker, boundaries
        lowpass_corner: the filter's corner: the passband edge of Sakurai & Hirose's Table 1, or 7 as in their text
        boundaries_model: a model from `train boundaries`, for cues or whisper
        fujisaki_method: search: the best commands under priors, guided by any labels; derivative, linguistic:
            Hirose et al. without and with accent phrases; tobi: Mixdorff & Fujisaki; refit, render: start from, or
            keep, existing commands; other-reading: the next best commands beside the existing ones
        command_price: higher gives fewer commands, lower a closer fit (method search)
        alpha: fix alpha, in 1/s (default: 3, unless F0 tells another)
        beta: fix beta, in 1/s (default: 20, unless F0 tells another)
        base_frequency: fix Fb (default: fitted)
        base_from: expect Fb just under the lowest F0 (fit), or at it, as Mixdorff & Fujisaki do (minimum)
        usual_ap: the speaker's usual Ap (method search)
        usual_aa: the speaker's usual Aa (method search)
        phrase_lead: how long the speaker's phrase commands precede speech after a pause (method search)
        negative_accents: allow accent commands with a negative amplitude
        accent_ceiling: apply the 0.9 ceiling to each step response (equation 3) or to their difference (Mixdorff's
            tools)
        tones_tier: the ToBI tier, by name or number, or "none"
        tones_dialect: the convention of the tone labels
        tones_table: a table of further tone labels, or of changed ones
        seed_from_auto_tones: take the automatic tones, as they are corrected, in place of your own: for the fit and
            for intonemes
        high_phrase_tone: H- after a low tone starts an accent command, or none, as in Mixdorff & Fujisaki
        breaks_tier: the break index tier that goes with the tones, by name or number, or "none"
        accent_phrases_tier: the accent phrase tier, by name or number, or "none"
        swallowed_accents: what rule 1 of method linguistic does with a command inside one that it lengthens; Hirose
            et al. keep it
        pac: take the commands for refit or render from this .PAC file, or from a folder of them
        breaks_method: trees: the shipped model; kang: Kang et al.'s duration LDA from their published statistics;
            whisper: the shipped model or yours, combined with where Whisper would punctuate
        breaks_model: a model from `train breaks`, in place of trees or kang
        break_index: label the likeliest level, or Kang et al.'s weighted mean of the levels, rounded
        ipo_method: network: an HMM over a neural network; polynomial: Brindöpke et al.'s HMM over a polynomial
            classifier; stylisation: the close copy's lines matched to the inventory
        ipo_model: a model from `train ipo`, in place of any method
        ipo_inventory: german, dutch, or the file of another inventory
        ipo_grammar: which movements may follow which: as often as in training, or any
        ipo_check: contour: drop movements that cannot be heard, and add a missed last one; none: as in the paper
        close_copy_tolerance: how far the close copy may depart from F0, in semitones
        prominence_cues: all: pitch, duration, energy, and whether a word is a function word; acoustic: without the
            last
        function_words: your own table of function words, in place of the shipped ones
        prominence_model: a model from `train prominence`
        tones_rules: your own table of labelling rules, in place of those of --tones-dialect
        tones_model: a model from `train tones`, in place of the rules
        sure_from: an accent with less confidence is a bare *
        measures_tier: the interval tier to measure, by name or number (default: words, else syllables)
        contour_points: F0 is sampled this often in each interval
        shortest_pause: a shorter silence counts as speech in the rates, and as no pause
        write_syllables: add the syllables that the measures rest on, as the tier auto-syllables
        tunes: group the contours into this many kinds
        tunes_model: a model from `train tunes`, or from an earlier grouping
        tunes_tier: give each labelled interval of this tier a tune (default: the whole recording)
    """

def evaluate(
    reference: Any,
    result: Any = None,
    *,
    task: Literal['auto', 'tiers', 'boundaries', 'fujisaki', 'breaks', 'ipo', 'prominence', 'tones'] = 'auto',
    reference_tier: str | int | None = None,
    tier: str | int | None = None,
    tolerance: float | None = None,
    scale: Literal['auto', '0-3', 'tobi', 'verbmobil'] = 'auto',
    speaker: str | None = None,
    words_tier: str | int | None = None,
    encoding: str | None = None,
    accent_labels: str | None = None,
) -> EvaluationResult:
    """Measure the agreement with a reference, as `praat-prosody evaluate` does.

    Each side is the name of a TextGrid, a .PAC file or a folder; or a `Result`, `Commands`, or a TextGrid of
    Parselmouth or tgt. With no `result`, two tiers of the reference are compared.

    >>> evaluate("labelled", "results", task="breaks").figures["major_f1"]

    Keywords:
        task: what is compared; auto goes by --tier, or by the reference's suffix
        reference_tier: the reference tier, by name or number
        tier: the tier to compare with it, by name or number
        tolerance: how far apart two marks may be (default: tiers 0.05; boundaries 0.2; fujisaki 0.15; breaks 0.05;
            tones 0.2)
        scale: the convention of the break labels
        speaker: in a dialogue, whose tiers are compared
        words_tier: the reference's word tier, which shows the pauses, by name or number, or "none"
        encoding: the code page of text files that are not Unicode
        accent_labels: the reference's labels that mark an accented word, between commas (task prominence)
    """

def train(
    task: str,
    corpus: str | PathLike[str],
    output: str | PathLike[str],
    *,
    tier: str | int | None = None,
    scale: Literal['auto', '0-3', 'tobi', 'verbmobil'] = 'auto',
    method: str | None = None,
    folds: int = 5,
    overwrite: bool = False,
    degree: int = 3,
    plain_polynomial: bool = False,
    duration_variants: int = 2,
    accent_labels: str | None = None,
    textgrid: str | PathLike[str] | None = None,
    speaker_from: str | None = None,
    design: str | PathLike[str] | None = None,
    name_fields: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    words_tier: str | int | None = None,
    syllables_tier: str | int | None = None,
    phones_tier: str | int | None = None,
    speaker: str | None = None,
    all_speakers: bool = False,
    channel: int | None = None,
    pitch: str | PathLike[str] | parselmouth.Data | None = None,
    encoding: str | None = None,
    repair_textgrid: bool = False,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    pitch_method: Literal['combined', 'autocorrelation', 'praat'] | None = None,
    whisper_model: str = 'openai/whisper-small',
) -> TrainingResult:
    """Learn a model for the analysis `task` from a folder of labelled recordings, as `praat-prosody train` does.

    The model is written to the JSON file `output`.

    >>> trained = train("breaks", "labelled", "my-breaks.json", speaker_from="prefix")
    >>> analyse("talk.wav", "talk.TextGrid", breaks_model=trained)

    Keywords:
        tier: the labelled tier, by name or number (default: found by name)
        scale: the convention of the break labels
        method: boundaries: cues, whisper; breaks: trees-lexical, trees, kang, kang-lda, kang-parametric, kang-
            pitch, whisper; ipo: network, polynomial; prominence: logistic; tones: logistic; tunes: logistic
            (default: the first)
        folds: how many cross-validation folds; 0 for none
        overwrite: replace the output file even if it is not a model
        degree: the degree of the polynomial classifier; the paper has 5
        plain_polynomial: fit it as the paper does, with no squashing of the features and no ridge
        duration_variants: HMMs per label, for different lengths; the paper has up to 4
        accent_labels: the labels that mark an accented word, between commas (default: those with a star, or high
            numbers, or any)
        textgrid: the TextGrid of a single recording, or a folder tree of them (default: beside the sound)
        speaker_from: tell each recording's speaker by its top folder (folder), by its name up to the first _ or -
            (prefix), by a column of the conditions, or by the first group of a regular expression; a speaker's
            short recordings then share a pitch range
        design: a spreadsheet (CSV or xlsx) with a row for each recording, whose columns go into the tables
        name_fields: the parts of the file names, such as speaker_condition_item, as columns of the tables
        jobs: how many recordings at a time (default: all cores)
        scheduler: run on this Dask cluster (needs the extra cluster)
        words_tier: the word tier, by name or number, or "none"
        syllables_tier: the syllable tier, by name or number, or "none"
        phones_tier: the phone tier, by name or number, or "none"
        speaker: use this speaker's tiers ("NAME - words") and ignore the voice outside them
        all_speakers: analyse every speaker of a dialogue, each with their own tiers ("NAME - words") or channel
        channel: the channel to analyse (default: the loudest)
        pitch: your own Pitch, PitchTier, .f0_ascii or .hz file in place of the tracker, or a folder of them
        encoding: the code page of text files that are not Unicode
        repair_textgrid: in the result's copy of the TextGrid, make room for labels that overlap or have no length;
            list each change
        pitch_floor: lowest F0 to look for (default: found from the recording)
        pitch_ceiling: highest F0 to look for (default: found from the recording)
        pitch_method: the F0 tracker: SwiftF0 and autocorrelation combined (the default), our autocorrelation alone,
            or plain Praat
        whisper_model: the model for --transcribe and the methods whisper: its name on the Hugging Face hub, or its
            folder
    """
