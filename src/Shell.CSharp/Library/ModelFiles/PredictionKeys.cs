using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>The keys of a forecast in a model file.</summary>
internal static class PredictionKeys
{
    public static readonly string[] Names = ["reserve", "process_sd", "prediction_error"];

    public static Prediction Read(Field field) => Read(field.Section("a forecast", Names));

    public static Prediction Read(Section section) => new(
        section.Required(Names[0]).Number(), section.Required(Names[1]).Number(), section.Required(Names[2]).Number());

    public static IEnumerable<(string, object)> Write(Prediction prediction) =>
        Names.Zip(new object[] { prediction.Reserve, prediction.ProcessSd, prediction.PredictionError });
}
