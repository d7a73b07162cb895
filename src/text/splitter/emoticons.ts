/** Emoji, faces and laughter, which end sentences in chats. */

const PICTURE =
  /(?:\p{Emoji_Presentation}|\p{ExtPict}\ufe0f|[♪♫♡♥❤☺☹✌])(?:\u200d\p{ExtPict}|[\ufe0f\u20e3\u{e0020}-\u{e007f}])*/u;
/** Eyes or a mouth, among characters that make no word or number. */
const FEATURES = /(?=[^()（）]{0,15}[\^＾_＿´｀`∀ωДд▽∇°ﾟ゜≧≦◕‿•˘￣;；]|[>＞].?[<＜]|T.T|・.・)/u;
const INSIDE = /(?:[^()（）\p{L}\p{N}]|[oOTvxωДдεзэᴗﾟﾉノつっｰーロ人艸皿益灬๑ㅂ0]){2,16}/u;
const LEFT_ARM = '[\\\\＼mヽヾ٩Σ]';
const FACE = `${LEFT_ARM}?[(（]${FEATURES.source}${INSIDE.source}[)）](?:[/／ﾉ۶ゞ]|[・゜ﾟ]{2,6}|[ノmvb](?![ァ-ヿa-z]))?`;
const BARE_FACE = /[\^＾][_＿o.-]?[\^＾][;；]?|>_<|(?<![A-Za-z])(?:T_T|orz)(?![A-Za-z])/u;
const LAUGHTER =
  /[(（](?:[苦爆]?笑|泣|汗|涙|怒|照)[)）]|(?<=[ぁ-ヿ一-鿿！？!?。])[wｗ]{2,}(?![\w.ａ-ｚ])|(?<=[ぁ-ゖ])笑+(?=\s)/u;

/** The source of a pattern for one of them. It needs the flag `u`. */
export const EMOTICON = `(?:${PICTURE.source}|${FACE}|${BARE_FACE.source}|${LAUGHTER.source})`;

/** The source of a class that holds, by code unit, a character where one could start. */
export const EMOTICON_START = `[\\u231a-\\u23ff\\u2600-\\u27bf\\u2b50\\u2b55\\ud83c-\\ud83e(（^＾>To\\\\＼mヽヾ٩Σwｗ笑]`;

const FEELING =
  /[^\p{ExtPict}\p{EMod}\p{RI}\p{M}\p{Cf}\s]|[♪♫♡♥❤☺☹✌✨❗❓‼⁉🎉🎵🎶👍👏💓-💞💦💪🔥😀-🙏🤔🤗🤣🤤🤩🤭🥰-🥺]/u;

/** Whether emoticons show a feeling. Others, such as 🐕, may stand for a noun. */
export function showsFeeling(emoticons: string): boolean {
  return FEELING.test(emoticons);
}
