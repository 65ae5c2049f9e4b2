using AutoBalance.Core;
using AutoBalance.Reserving.Futures;
using AutoBalance.Sampling;

namespace AutoBalance.Reserving;

/// <summary>
/// Draws a question's sums. A sample's mean is not quite the model's reserve, so scaling by booked / model's reserve
/// would miss the booked amount. What is booked is therefore centred, in two steps. With estimation error, each booking
/// is multiplied by the model's reserve over the sample's mean. Then each sum is shifted by a constant, so that the
/// mean of its booked part is exactly that part's best estimate, however it is discounted or grouped. The shifts are
/// linear in the cells, so parts still add up to their totals.
/// </summary>
internal static class QuestionSample
{
    /// <param name="question">The question.</param>
    /// <param name="sums">Its total, then its arrays, and then any further sums.</param>
    /// <param name="source">What draws them.</param>
    /// <param name="draws">What to draw.</param>
    /// <param name="booked">The booked reserves.</param>
    /// <returns>The sums, with the source's warnings of them before any centring; and how each was booked.</returns>
    public static (DrawnSums Sums, IReadOnlyList<BookedFactor> Booked) Draw(
        Question question, CellGroup[] sums, FutureSource source, Draws draws, Bookings booked)
    {
        if (booked.Factors.Count > 0)
            return Centred(question, sums[(1 + question.Arrays.Length)..], source, draws, booked);

        var drawn = source.Sample([.. sums.Select(sum => new CellSum(sum.Cells, question.Weights))], draws);
        var diagnosis = Diagnose(question, source, drawn.Sample);
        return (drawn with { Warnings = [.. drawn.Warnings, .. diagnosis] }, booked.Factors);
    }

    /// <summary>A source's warnings of a question's samples: the total's is at 0, and the arrays' follow.</summary>
    public static IEnumerable<Message> Diagnose(Question question, FutureSource source, Func<int, Sample> sample)
    {
        SampledSum Of(CellGroup sum, int position) => new(sum.Name, sum.Cells, question.Weights, sample(position));
        var arrays = question.Arrays.Select((array, n) => Of(array, n + 1));
        return source.Diagnose(Of(question.Total, 0), [.. arrays], question.YearEnd);
    }

    /// <summary>
    /// Centring factors are known only after a run. So the first run draws each booked part and each array's unbooked
    /// rest separately, and the arrays and the total are then added up from those with the factors. A further sum, such
    /// as a calendar period's, cuts across the parts. It takes a second run with the same seed and centred weights.
    /// </summary>
    private static (DrawnSums, IReadOnlyList<BookedFactor>) Centred(
        Question question, CellGroup[] further, FutureSource source, Draws draws, Bookings booked)
    {
        int[][] sets = [.. booked.Sets, .. booked.LargeClaims];
        var isBooked = sets.SelectMany(cells => cells).ToHashSet();
        int[][] parts =
            [.. sets, .. question.Arrays.Select(array => Array.FindAll(array.Cells, cell => !isBooked.Contains(cell)))];
        int[][] unweighted = source.HasEstimationError ? booked.Sets : [];
        var first = source.Sample(
            [
                .. parts.Select(part => new CellSum(part, question.Weights)),
                .. unweighted.Select(set => new CellSum(set, booked.Earned)),
            ],
            draws.Between(0, further.Length > 0 ? 0.5 : 1));

        double[][] TotalAndArrays(IEnumerable<double> factors)
        {
            double[][] sums = [.. Enumerable.Range(0, 1 + question.Arrays.Length).Select(_ => Zeros())];
            foreach (var (part, factor, drawn) in parts.Zip(factors, first.Values).Where(x => x.First.Length > 0))
            {
                VectorLoop.AddMultiple(sums[0], factor, drawn);
                VectorLoop.AddMultiple(sums[1 + question.Model.LineOf(part[0])], factor, drawn);
            }

            return sums;
        }

        double[] Zeros() => new double[first.Numbers.Length];
        int[] BookedCells(CellGroup sum) => Array.FindAll(sum.Cells, isBooked.Contains);
        double[] Shifted(CellGroup sum, double[] drawn, double[] ofBookedCells)
        {
            var shift = question.Mean(BookedCells(sum)) - ofBookedCells.Average() + question.Fixed(sum);
            foreach (ref var value in drawn.AsSpan())
                value += shift;
            return drawn;
        }

        var sampleMeans = Array.ConvertAll(first.Values[parts.Length..], drawn => drawn.Average());
        var factors = source.HasEstimationError ? booked.Centre(sampleMeans) : [.. booked.Factors];
        var uncentred = first with { Values = TotalAndArrays(parts.Select(_ => 1.0)) };
        Message[] warnings =
        [
            .. first.Warnings, .. Diagnose(question, source, uncentred.Sample),
            .. source.HasEstimationError ? BookingMessages.OfCentring(booked, factors, sampleMeans, draws.YearEnd) : [],
        ];

        // The unbooked rests come last among the parts, so the centring factors alone leave them out.
        double[] centrings = [.. factors.Select(each => each.Centring), .. booked.LargeClaims.Select(_ => 1.0)];
        List<double[]> values =
        [
            .. question.Arrays.Prepend(question.Total)
                .Zip(TotalAndArrays([.. centrings, .. question.Arrays.Select(_ => 1.0)]), TotalAndArrays(centrings))
                .Select(sum => Shifted(sum.First, sum.Second, sum.Third)),
        ];
        if (further.Length > 0)
        {
            double[] weights =
                [.. question.Weights.Zip(BookingModule.scales(question.Model, sets, centrings), (x, y) => x * y)];
            var mixed = Array.FindAll(further, sum => !sum.Cells.All(isBooked.Contains));
            var cells = further.Select(sum => sum.Cells).Concat(mixed.Select(BookedCells));
            var second = source.Sample([.. cells.Select(sum => new CellSum(sum, weights))], draws.Between(0.5, 1));
            var bookedParts = mixed.Zip(second.Values[further.Length..]).ToDictionary();
            values.AddRange(further.Zip(
                second.Values, (sum, drawn) => Shifted(sum, drawn, bookedParts.GetValueOrDefault(sum, drawn))));
        }

        return (first with { Values = [.. values], Warnings = warnings }, factors);
    }
}
