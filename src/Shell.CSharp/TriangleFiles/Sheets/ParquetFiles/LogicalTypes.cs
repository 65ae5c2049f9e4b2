using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using Parquet.Meta;
using static System.BitConverter;
using static Parquet.Meta.ConvertedType;
using Encoding = System.Text.Encoding;
using Physical = Parquet.Meta.Type;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Turns Parquet values into the text that a CSV file would have, following the format's LogicalTypes.md. A value that
/// is neither a number nor a day gets text that cannot be mistaken for one. An odd value is not an error here, because
/// its column may never be used.
/// </summary>
internal sealed class LogicalTypes(PandasMetadata pandas)
{
    private const long SecondsInDay = 86_400;

    /// <summary>The Julian day of 1 January 1970.</summary>
    private const long JulianEpoch = 2_440_588;

    private static readonly DateOnly Epoch = new(1970, 1, 1);

    /// <summary>
    /// The text of each day, cached for all columns, since a long list of payments has few different days.
    /// </summary>
    private readonly Dictionary<long, SheetCell> days = [];

    public IEnumerable<SheetCell> Cells(StoredColumn column, ArrowField? arrow, Action<Message> warn) =>
        column.Values(Speller(column, arrow, warn), SheetCell.Blank);

    private Func<byte[], SheetCell> Speller(StoredColumn column, ArrowField? arrow, Action<Message> warn)
    {
        var field = column.Field;
        var unit = field.LogicalType?.TIMESTAMP?.Unit ?? field.LogicalType?.TIME?.Unit;
        var places = arrow?.DurationPlaces ?? unit switch
        {
            { NANOS: not null } => 9,
            { MICROS: not null } => 6,
            _ => field.ConvertedType is TIMESTAMP_MICROS or TIME_MICROS ? 6 : 3,
        };
        var second = (long)Math.Pow(10, places);
        return field switch
        {
            { LogicalType.DECIMAL: not null } or { ConvertedType: DECIMAL } => bytes => Decimal(bytes, field),
            { LogicalType.DATE: not null } or { ConvertedType: DATE } => bytes => Day(ToInt32(bytes)),
            { LogicalType.TIMESTAMP: not null } or { ConvertedType: TIMESTAMP_MILLIS or TIMESTAMP_MICROS } =>
                Timestamp(bytes => Floor(ToInt64(bytes), second)),
            { Type: Physical.INT96 } =>
                Timestamp(bytes => (ToInt32(bytes, 8) - JulianEpoch) * SecondsInDay + ToInt64(bytes) / 1_000_000_000),
            { LogicalType.TIME: not null } or { ConvertedType: TIME_MILLIS or TIME_MICROS } =>
                bytes => SheetCell.Of($"{TimeSpan.FromSeconds((int)(Whole(bytes) / second))}"),
            { ConvertedType: INTERVAL } =>
                bytes => Interval(ToInt32(bytes), ToInt32(bytes, 4) + ToUInt32(bytes, 8) / 1000.0 / SecondsInDay),
            { LogicalType.UUID: not null } => bytes => SheetCell.Of($"{new Guid(bytes, bigEndian: true)}"),
            { LogicalType.FLOAT16: not null } => bytes => SheetCell.Of((double)ToHalf(bytes)),
            { LogicalType.INTEGER.IsSigned: false } or { ConvertedType: UINT_32 or UINT_64 } =>
                bytes => SheetCell.Of(new BigInteger(bytes, isUnsigned: true)),
            { Type: Physical.INT64 } when arrow?.Frequency is { } frequency =>
                bytes => Period(ToInt64(bytes), frequency),
            { Type: Physical.INT64 } when arrow?.DurationPlaces is not null =>
                bytes => SheetCell.Of(Days((double)ToInt64(bytes) / second / SecondsInDay)),
            { Type: Physical.INT32 or Physical.INT64 } => bytes => SheetCell.Of(Whole(bytes)),
            { Type: Physical.FLOAT } => bytes => SheetCell.Of(ToSingle(bytes)),
            { Type: Physical.DOUBLE } => bytes => Double(ToDouble(bytes)),
            { Type: Physical.BOOLEAN } => bytes => SheetCell.Of(ToBoolean(bytes)),
            _ => Text,
        };

        Func<byte[], SheetCell> Timestamp(Func<byte[], long> seconds)
        {
            var zone = arrow is null ? pandas.Zone(field.Name) : arrow.Zone;
            var isLocal = arrow is { IsTimestamp: true, Zone: null }
                || field.LogicalType?.TIMESTAMP is { IsAdjustedToUTC: false };
            var instants = column.Values(seconds, long.MinValue).Where(time => time != long.MinValue);
            var local = isLocal ? time => time : TimeZones.LocalTime(field.Name, zone, instants, warn);
            return bytes => Day(Floor(local(seconds(bytes)), SecondsInDay));
        }
    }

    private SheetCell Day(long day) => days.TryGetValue(day, out var cell) ? cell : days[day] = Date(day);

    private static long Whole(byte[] bytes) => bytes.Length == 4 ? ToInt32(bytes) : ToInt64(bytes);

    private static long Floor(long number, long unit) => number / unit - (number % unit < 0 ? 1 : 0);

    /// <summary>Many writers store names as plain bytes, and pad those of a fixed length.</summary>
    private static SheetCell Text(byte[] bytes) => SheetCell.Of(
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.GetEncoding(1252)).GetString(bytes).TrimEnd('\0'));

    private static SheetCell Date(long day) => (ulong)(day + Epoch.DayNumber) <= (ulong)DateOnly.MaxValue.DayNumber
        ? SheetCell.Of(Epoch.AddDays((int)day))
        : SheetCell.Of($"(day {day} from 1970)");

    private static SheetCell Interval(int months, double days) =>
        SheetCell.Of(days == 0 ? $"{months} months" : $"{months} months {Days(days)}");

    private static string Days(double days) => string.Create(CultureInfo.InvariantCulture, $"{days} days");

    /// <summary>
    /// Most amounts are whole cents, and formatting those as integers is much quicker than formatting a double.
    /// </summary>
    private static SheetCell Double(double number) =>
        Math.Abs(number) < 1e13 && Math.Round(100 * number) is var cents && cents / 100 == number
            ? Scaled((long)cents, 2)
            : SheetCell.Of(number);

    private static SheetCell Decimal(byte[] bytes, SchemaElement field) => Scaled(
        new BigInteger(bytes, isBigEndian: field.Type is not (Physical.INT32 or Physical.INT64)),
        field.LogicalType?.DECIMAL?.Scale ?? field.Scale ?? 0);

    /// <summary>
    /// The exact text of units / 10^scale, without trailing zeros, so that a year stored as 2020.00 is read as 2020.
    /// </summary>
    private static SheetCell Scaled(BigInteger units, int scale)
    {
        var size = BigInteger.Abs(units);
        var digits = (size <= ulong.MaxValue ? ((ulong)size).ToString() : size.ToString()).PadLeft(scale + 1, '0');
        var fraction = digits.AsSpan(^scale..).TrimEnd('0');
        var text = string.Concat(
            units.Sign < 0 ? "-" : "", digits.AsSpan(..^scale), fraction is [] ? "" : ".", fraction);
        return new(text, text, IsExact: true);
    }

    /// <summary>
    /// A pandas period, which is stored as a count of periods since 1970. pandas numbers a fiscal year by the calendar
    /// year in which it ends. A fiscal period is given here as its last day.
    /// </summary>
    private static SheetCell Period(long ordinal, string frequency)
    {
        var (length, lastMonth) = frequency.Split('-') switch
        {
            ["M"] => (1, 12),
            [("Q" or "Y" or "A") and var unit, var month] =>
                (unit == "Q" ? 3 : 12, DateOnly.ParseExact(month, "MMM", CultureInfo.InvariantCulture).Month),
            _ => (0, 0),
        };
        if (length == 0 || ordinal * (double)length is < -12 * 1900 or > 12 * 8000)
            return frequency == "D" ? Date(ordinal) : SheetCell.Of($"(pandas period {ordinal} of {frequency})");

        var start = Epoch.AddMonths((int)ordinal * length + lastMonth - 12);
        return (length, (start.Month - 1) % length) switch
        {
            (1, _) => SheetCell.Of($"{start.Year}-{start.Month:00}"),
            (3, 0) => SheetCell.Of($"{start.Year}Q{(start.Month + 2) / 3}"),
            (12, 0) => SheetCell.Of($"{start.Year}"),
            _ => SheetCell.Of(start.AddMonths(length).AddDays(-1)),
        };
    }
}
